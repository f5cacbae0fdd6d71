// SAVE and EXPORT: write the volume, then record it, and only then erase.
import { constants } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { changeAttributes, DEFAULTS, readAttributes } from '../../catalog/attributes.js';
import { fullText, splitGeneration } from '../../catalog/file-name.js';
import { eraseFile } from '../../catalog/pubset.js';
import { Fault } from '../../core/error.js';
import { codeOf, counted } from '../../core/wording.js';
import { bytesOf, fingerprint, openData } from '../../store/durable.js';
import { statOf } from '../../store/home.js';
import { openDirectory, recordPart, writePages } from './books.js';
import { newPart } from './destination.js';
import { gather, stateOf, type Source } from './gather.js';
import { memberOf } from './label.js';
import { audit, did, obstacle, report, skip, type Run } from './run.js';
import { erasesUnchanged } from './support.js';
import { clearUnfinished, member, writePart } from './volume.js';

/** A file's times advance in ticks of up to 10 ms. A second change within the tick of the first would not show. */
const TICK = 20;

/** Gives the save id, unless there was nothing to save. */
export async function save(run: Run): Promise<string | undefined> {
  const { session, action } = run;
  const directory = await openDirectory(session, action);
  const sources = await gather(run, directory);
  if (sources.length === 0) {
    if (directory) await writePages(session, directory.name, { pool: directory.pool });
    report(run, `${action.function} has nothing to write.`);
    return undefined;
  }
  await clearUnfinished(session);
  const part = await newPart(run, directory);
  const objects = sources.map(({ object }) => object);
  await writePart(
    session,
    { ...part, objects: objects.map((object) => ({ ...object, state: undefined })) },
    members(run, sources),
  );
  did(
    run,
    `${action.function} ${part.id} wrote ${counted(objects.filter(({ holds }) => holds !== 'unchanged').length, 'object')} to volume ${part.volume}`,
  );
  if (directory) await recordPart(session, directory, { ...part, objects });
  await run.dequeue?.();

  for (const source of sources) {
    const { holds, name } = source.object;
    if (holds !== 'unchanged')
      report(run, `${fullText(source.file)} saved${name === fullText(source.file) ? '' : ` as ${name}`}.`);
    else if (run.parameters.parCns !== 'NO') report(run, `${name} is unchanged, and not saved again (CNS).`);
  }
  for (const source of sources) await erase(run, source);
  return part.id;
}

/** Notes in each object the state in which it was read. One that changed meanwhile gets none. */
async function* members(run: Run, sources: readonly Source[]): AsyncGenerator<Buffer> {
  for (const { file, path, object } of sources.filter((source) => source.object.holds === 'data')) {
    const handle = await openUnnoticed(path);
    try {
      const stats = await handle.stat({ bigint: true });
      const age = Date.now() - Number(stats.ctimeMs);
      if (age >= 0 && age < TICK) await setTimeout(TICK - age);
      const size = Number(stats.size);
      for await (const chunk of member(
        { path: memberOf(object), size, mode: Number(stats.mode) & 0o777, mtime: stats.mtime },
        bytesOf(handle, 0, size),
      )) {
        run.signal.throwIfAborted();
        yield chunk;
      }
      if (fingerprint(await handle.stat({ bigint: true })) === fingerprint(stats))
        object.state = stateOf(stats, object.attributes);
      else skip(run, file, 'changed while it was being read, so its copy may not be whole');
    } finally {
      await handle.close();
    }
  }
}

/** A save is no use of a file, as DAYS-UNUSED counts them. Only a file's owner may keep its access time, though. */
function openUnnoticed(path: string): Promise<FileHandle> {
  return openData(path, constants.O_RDONLY | constants.O_NOATIME)
    .catch(() => openData(path))
    .catch((cause: unknown) => {
      throw new Fault(
        881,
        `${path} cannot be opened (${codeOf(cause) ?? ''}), so nothing was saved. Mend that, or leave it out with EXCEPT.`,
        { cause },
      );
    });
}

async function erase(run: Run, { file, path, object }: Source): Promise<void> {
  const {
    session,
    action: { erase: mode = 'NO' },
  } = run;
  if (mode === 'NO' || object.state === undefined || (object.holds === 'unchanged' && !erasesUnchanged(mode))) return;
  run.signal.throwIfAborted();
  const attributes =
    object.shelf === 'pubsets' ? await readAttributes(session, (table) => table.find(file)) : undefined;
  // It can be selected twice, under two new names.
  if (!statOf(path)) return;
  const why =
    obstacle(run, mode, file, attributes ?? DEFAULTS) ??
    (stateOf(statOf(path), attributes) === object.state ? undefined : 'it changed after it was read');
  audit(run, file, attributes ?? DEFAULTS, 'erase', !why);
  if (why) {
    skip(run, file, `was saved but not erased: ${why}`);
    return;
  }
  await eraseFile(path, attributes ?? DEFAULTS);
  did(run, `${fullText(file)} erased`);
  const isOwnRow = attributes?.fggGenerations === 0 && splitGeneration(file.name).number === undefined;
  if (isOwnRow) await changeAttributes(session, (table) => table.put(file, undefined));
}
