// ERASE. A file is erased only if both it and its copy, each read once more, have the digest that was saved.
import { changeAttributes, DEFAULTS, readAttributes, type Attributes } from '../../catalog-update/attributes.js';
import { fullText, splitGeneration } from '../../catalog-update/file-name.js';
import { codeOf } from '../../../core/wording.js';
import { statOf } from '../../../files/home.js';
import { removeIfUnchanged } from '../../../files/remove.js';
import type { Snapshot } from '../../../files/snapshot.js';
import type { Source } from './save-sources.js';
import type { Part } from './label.js';
import { audit, concernsOneFile, reportDone, whyProtected, skip, type Run } from './run.js';
import { erasesUnchanged } from './support.js';
import { verifyPart } from './volume.js';

const CHANGED = 'it changed after it was read';

/** Reads back a part that has just been written. Gives it with each copy that is damaged marked as torn, if any is. */
export async function withDamageMarked(run: Run, part: Part, sources: readonly Source[]): Promise<Part | undefined> {
  const isIntact = await verifyPart(run.session, part, run.signal);
  const damaged = sources.filter(({ object }) => object.holds === 'data' && !isIntact(object));
  for (const source of damaged) {
    source.object = { ...source.object, holds: 'torn' };
    skip(run, source.file, `was not erased: its copy on ${part.volume} did not read back as written. Check the disk`);
  }
  return damaged.length > 0 ? { ...part, objects: sources.map(({ object }) => object) } : undefined;
}

/** The copies must have been read back. Those of unchanged files were read when they were found to be unchanged. */
export async function eraseSaved(run: Run, sources: readonly Source[]): Promise<void> {
  for (const source of sources) {
    const { path, object, snapshot } = source;
    const isMeant = object.holds === 'data' || (object.holds === 'unchanged' && erasesUnchanged(run.action.erase));
    // A file can be selected twice, under two new names, and is then gone the second time.
    if (isMeant && snapshot && statOf(path)) await eraseFile(run, source, snapshot);
  }
}

async function eraseFile(run: Run, source: Source, snapshot: Snapshot): Promise<void> {
  const { session, action } = run;
  const { file, object } = source;
  const attributes =
    object.shelf === 'pubsets' ? await readAttributes(session, (table) => table.find(file)) : undefined;
  const refusal =
    whyProtected(run, action.erase, file, attributes ?? DEFAULTS) ??
    (await tryToRemove(run, source, snapshot, attributes));
  audit(run, file, attributes ?? DEFAULTS, 'erase', refusal === undefined);
  if (refusal !== undefined) {
    skip(run, file, `was saved but not erased: ${refusal}`);
    return;
  }
  reportDone(run, `${fullText(file)} erased`);
  const isOwnRow = attributes?.fggGenerations === 0 && splitGeneration(file.name).number === undefined;
  if (isOwnRow) await changeAttributes(session, (table) => table.put(file, undefined));
}

/** Gives the reason if the file is still there. */
async function tryToRemove(
  run: Run,
  { path, object }: Source,
  snapshot: Snapshot,
  attributes: Attributes | undefined,
): Promise<string | undefined> {
  if (JSON.stringify(attributes) !== JSON.stringify(object.attributes)) return CHANGED;
  try {
    const options = { signal: run.signal, lastCheck: run.confirmLock, wipe: attributes?.destroy === 'YES' };
    const isRemoved = await removeIfUnchanged(path, snapshot, options);
    return isRemoved ? undefined : CHANGED;
  } catch (error) {
    if (!concernsOneFile(error) || !statOf(path)) throw error;
    return `it cannot be removed (${codeOf(error) ?? ''})`;
  }
}
