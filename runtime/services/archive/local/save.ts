// SAVE and EXPORT: write the volume, then record it, and only then erase.
import { fstatSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { DEFAULTS, readAttributes } from '../../catalog-update/attributes.js';
import { fullText } from '../../catalog-update/file-name.js';
import { Fault } from '../../../core/error.js';
import { codeOf, counted, messageOf } from '../../../core/wording.js';
import { pathsWithAcl } from '../../../files/acl.js';
import { bytesOf, newReadBuffer, openKeepingAccessTime } from '../../../files/bytes.js';
import { metadataOf, OWNER_ONLY } from '../../../files/metadata.js';
import { fingerprint, newHash, settledStats, settleFiles } from '../../../files/snapshot.js';
import { directoryIfNamed, recordPart, recordPool } from './directory.js';
import { newPart } from './destination.js';
import { eraseSaved, withDamageMarked } from './erase.js';
import { sourcesToSave, type Source } from './save-sources.js';
import { stateOf } from './incremental.js';
import { memberOf, needsEarlierCopy, type SavedObject } from './label.js';
import { concernsOneFile, reportDone, report, skip, type Run } from './run.js';
import { clearUnfinished } from './volume.js';
import { member, writePart } from './write-part.js';

/** Gives the save id, unless there was nothing to save. */
export async function save(run: Run): Promise<string | undefined> {
  const { session, action } = run;
  const directory = await directoryIfNamed(session, action);
  const sources = new Set(await sourcesToSave(run, directory));
  await run.confirmLock();
  if (sources.size === 0) {
    if (directory) await recordPool(session, directory, directory.pool);
    report(run, `${action.function} has nothing to write.`);
    return undefined;
  }

  await clearUnfinished(session);
  const objects = (): SavedObject[] => Array.from(sources, ({ object }) => object);
  const part = await writePart(run, await newPart(run, directory), objects, members(run, sources));
  const written = part.objects.filter((object) => !needsEarlierCopy(object));
  reportDone(run, `${action.function} ${part.id} wrote ${counted(written.length, 'object')} to volume ${part.volume}`);
  if (directory) await recordPart(session, directory, part);
  await run.dequeue?.();

  for (const source of sources) reportSaved(run, source);
  if ((action.erase ?? 'NO') === 'NO') return part.id;

  const marked = await withDamageMarked(run, part, [...sources]);
  if (marked && directory) await recordPart(session, directory, marked);
  await eraseSaved(run, [...sources]);
  return part.id;
}

function reportSaved(run: Run, { file, object: { holds, name } }: Source): void {
  if (holds === 'torn') return;
  if (holds !== 'unchanged') report(run, `${fullText(file)} saved${name === fullText(file) ? '' : ` as ${name}`}.`);
  else if (run.parameters.parCns !== 'NO') report(run, `${name} is unchanged, and not saved again (CNS).`);
}

/** The members for those sources whose data are to be written. One that can no longer be opened is taken out of the set. */
async function* members(run: Run, sources: Set<Source>): AsyncGenerator<Buffer> {
  const withData = [...sources].filter(({ object }) => object.holds === 'data');
  const paths = withData.map(({ path }) => path);
  const withAcl = await pathsWithAcl(paths, run.session.log);
  const settled = await settleFiles(paths, run.signal);
  const buffer = newReadBuffer();
  for (const source of withData) {
    const handle = await openSource(run, source);
    if (!handle) {
      sources.delete(source);
      continue;
    }
    try {
      yield* copyOf(run, source, handle, { hasAcl: withAcl.has(source.path), settled, buffer });
    } finally {
      await handle.close();
    }
  }
}

async function openSource(run: Run, { file, path, isNamed }: Source): Promise<FileHandle | undefined> {
  try {
    return await openKeepingAccessTime(path);
  } catch (cause) {
    const code = codeOf(cause) ?? '';
    if (isNamed || !concernsOneFile(cause)) {
      const remedy = 'Mend that, or leave it out with EXCEPT.';
      throw new Fault(881, `${path} cannot be opened (${code}), so nothing was saved. ${remedy}`, { cause });
    }
    skip(run, file, `was not saved: ${code === 'ENOENT' ? 'it has been deleted' : `it cannot be opened (${code})`}`);
    return undefined;
  }
}

/** The member for one file. At its end the source has its snapshot and its object is complete, or else is marked torn. */
async function* copyOf(
  run: Run,
  source: Source,
  handle: FileHandle,
  { hasAcl, settled, buffer }: { hasAcl: boolean; settled: ReadonlySet<string>; buffer: Buffer },
): AsyncGenerator<Buffer> {
  const { file, object } = source;
  const stats = await settledStats(handle, settled);
  const size = stats.isFile() ? Number(stats.size) : 0;
  const metadata = metadataOf(stats);
  if (hasAcl) {
    metadata.mode &= OWNER_ONLY;
    report(run, `${fullText(file)} has an ACL, which is not saved. Its copy is for its owner alone.`);
  }

  const hash = newHash();
  let bytesRead = 0;
  let failure: string | undefined;
  async function* data(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of bytesOf(handle, 0, size, buffer)) {
        hash.update(chunk);
        bytesRead += chunk.length;
        yield chunk;
      }
    } catch (error) {
      failure = `could not be read (${messageOf(error)})`;
    }
  }
  for await (const chunk of member({ path: memberOf(object), size, ...metadata }, data())) {
    run.signal.throwIfAborted();
    yield chunk;
  }

  const isUnchanged = fingerprint(fstatSync(handle.fd, { bigint: true })) === fingerprint(stats);
  if (await hasNewProtection(run, source)) {
    source.object = { ...object, holds: 'torn', attributes: undefined };
    skip(run, file, 'had its protection changed during the save, so its copy is torn and will not be restored');
  } else if (stats.isFile() && isUnchanged && bytesRead === size) {
    const digest = hash.digest('hex');
    source.snapshot = { stats, digest };
    source.object = { ...object, state: stateOf(stats, object.attributes), digest, metadata };
  } else {
    source.object = { ...object, holds: 'torn' };
    skip(run, file, `${failure ?? 'changed while it was being read'}, so its copy is torn and will not be restored`);
  }
}

/** The label has the attributes from the start of the save. They must not open what was written under other ones. */
async function hasNewProtection({ session }: Run, { file, object }: Source): Promise<boolean> {
  if (object.shelf !== 'pubsets') return false;
  const before = object.attributes ?? DEFAULTS;
  const now = await readAttributes(session, (table) => table.get(file));
  return now.share !== before.share || !isDeepStrictEqual(now.passwords, before.passwords);
}
