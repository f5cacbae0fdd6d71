// COMPRESS on OS/390. The listing keeps IEBCOPY's message ids; a line opens with a carriage-control character.
import type { FileHandle } from 'node:fs/promises';
import { FileMaintenance } from '../../../generated/file-maintenance.js';
import { lengthOf } from '../../core/format.js';
import type { Session } from '../../core/session.js';
import { printable } from '../../core/wording.js';
import type { HeldLock } from '../resource-control/hold.js';
import { bytesOf, openData, withFile, writeAll } from '../../files/bytes.js';
import { statOf } from '../../files/home.js';
import { copyMetadata } from '../../files/metadata.js';
import { replaceFile } from '../../files/replace.js';
import { matchesSnapshot, takeSnapshot } from '../../files/snapshot.js';
import { endOf, liveMembers, NotALibrary, readMembers, type Member } from './library.js';

export interface Listing {
  completionCode: number;
  lines: string[];
}

export function listing(completionCode: number, messages: readonly string[]): Listing {
  const cutToLine = (line: string): string =>
    Array.from(printable(line)).slice(0, lengthOf(FileMaintenance, 'line')).join('');
  return { completionCode, lines: messages.map((message, index) => cutToLine(`${index === 0 ? '1' : ' '}${message}`)) };
}

/** Another program has changed the library. */
class Changed extends Error {}

export async function compress(session: Session, path: string, dsname: string, lock: HeldLock): Promise<Listing> {
  const end = (code: number, ...messages: string[]): Listing =>
    listing(code, [`IEB161I Compressing ${dsname}.`, ...messages, `IEB147I Ended, with ${code} as the highest code.`]);
  const stats = statOf(path);
  if (stats?.isDirectory()) return end(0, 'IEB153I A folder counts as a PDSE, which has no dead space.');
  try {
    if (!stats?.isFile()) throw new NotALibrary('it is no file');
    const snapshot = await takeSnapshot(path, lock.signal);
    if (!snapshot) throw new Changed();
    const size = Number(snapshot.stats.size);
    return await withFile(openData(path), async (file) => {
      const members = await readMembers(file, size);
      const live = liveMembers(members);
      if (live.length === members.length) return end(0, 'IEB153I There is no dead space, and nothing had to move.');
      const write = async (copy: FileHandle): Promise<void> => {
        await writeAll(copy, libraryOf(file, live, size));
        await copyMetadata({ path, stats: snapshot.stats }, { path, file: copy }, session.log);
      };
      await replaceFile(path, write, async () => {
        await lock.confirm();
        // Programs such as tar know nothing of our locks.
        if (!(await matchesSnapshot(path, snapshot, lock.signal))) throw new Changed();
      });
      return end(0, ...live.flatMap((member, index) => movementMessages(member, member === members[index])));
    });
  } catch (error) {
    if (error instanceof Changed)
      return end(4, 'IEB153I Another program changed the library meanwhile, so nothing was moved. Try again.');
    if (error instanceof NotALibrary)
      return end(8, `IEB123I This is no library, and was left as it is: ${error.message}.`);
    throw error;
  }
}

async function* libraryOf(file: FileHandle, members: readonly Member[], formerSize: number): AsyncGenerator<Buffer> {
  for (const { start, end } of members) yield* bytesOf(file, start, end);
  yield endOf(members, formerSize);
}

function movementMessages({ name }: Member, stayed: boolean): string[] {
  if (name === undefined) return [];
  const text = Buffer.from(name, 'latin1').toString();
  return [stayed ? `IEB152I ${text} stayed in place.` : `IEB154I ${text} was moved.`];
}
