// ERASE. A file is erased only if both it and its copy, each read once more, have the digest that was saved.
import { changeAttributes, DEFAULTS, readAttributes, type Attributes } from '../../catalog-update/attributes.js';
import { fullText, splitGeneration } from '../../catalog-update/file-name.js';
import { codeOf } from '../../../core/wording.js';
import { statOf } from '../../../files/home.js';
import { removeIfUnchanged } from '../../../files/remove.js';
import type { Snapshot } from '../../../files/snapshot.js';
import type { Source } from './save-sources.js';
import type { Part } from './label.js';
import { audit, concernsOneFile, did, obstacle, skip, type Run } from './run.js';
import { erasesUnchanged } from './support.js';
import { verifyPart } from './volume.js';

const CHANGED = 'it changed after it was read';

/** `part` is the one that has just been written. The copies of unchanged files were read when they were found so. */
export async function eraseSaved(run: Run, part: Part, sources: readonly Source[]): Promise<void> {
  const { erase: mode = 'NO' } = run.action;
  if (mode === 'NO') return;
  const isIntact = await verifyPart(run.session, part, run.signal);
  for (const source of sources) {
    const { file, path, object, snapshot } = source;
    if (!snapshot || (object.holds === 'unchanged' && !erasesUnchanged(mode))) continue;
    // It can be selected twice, under two new names.
    if (!statOf(path)) continue;
    if (object.holds === 'unchanged' || isIntact(object)) await eraseFile(run, source, snapshot);
    else skip(run, file, `was not erased: its copy on ${part.volume} did not read back as written. Check the disk`);
  }
}

async function eraseFile(run: Run, source: Source, snapshot: Snapshot): Promise<void> {
  const { session, action } = run;
  const { file, object } = source;
  const attributes =
    object.shelf === 'pubsets' ? await readAttributes(session, (table) => table.find(file)) : undefined;
  const refusal =
    obstacle(run, action.erase, file, attributes ?? DEFAULTS) ?? (await tryToRemove(run, source, snapshot, attributes));
  audit(run, file, attributes ?? DEFAULTS, 'erase', refusal === undefined);
  if (refusal !== undefined) {
    skip(run, file, `was saved but not erased: ${refusal}`);
    return;
  }
  did(run, `${fullText(file)} erased`);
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
  await run.confirmLock();
  try {
    const wipe = attributes?.destroy === 'YES';
    return (await removeIfUnchanged(path, snapshot, run.signal, { wipe })) ? undefined : CHANGED;
  } catch (error) {
    if (!concernsOneFile(error) || !statOf(path)) throw error;
    return `it cannot be removed (${codeOf(error) ?? ''})`;
  }
}
