// COMPRESS on OS/390. The listing keeps IEBCOPY's message ids; a line opens with a carriage-control character.
import { FileMaintenance } from '../../generated/file-maintenance.js';
import { lengthOf } from '../core/format.js';
import { printable } from '../core/wording.js';
import { bytesOf, copyMetadata, fingerprint, openData, replaceFile, withFile, writeAll } from '../store/durable.js';
import { statOf } from '../store/home.js';
import { endOf, liveMembers, NotALibrary, readMembers, type Member } from './library.js';

export interface Listing {
  completionCode: number;
  lines: string[];
}

export function listing(completionCode: number, messages: readonly string[]): Listing {
  const fit = (line: string): string =>
    Array.from(printable(line)).slice(0, lengthOf(FileMaintenance, 'line')).join('');
  return { completionCode, lines: messages.map((message, index) => fit(`${index === 0 ? '1' : ' '}${message}`)) };
}

class Changed extends Error {}

/** The caller holds the locks. `signal` aborts if they are lost. */
export async function compress(path: string, dsname: string, signal: AbortSignal): Promise<Listing> {
  const end = (code: number, ...messages: string[]): Listing =>
    listing(code, [`IEB161I Compressing ${dsname}.`, ...messages, `IEB147I Ended, with ${code} as the highest code.`]);
  const stats = statOf(path);
  if (stats?.isDirectory()) return end(0, 'IEB153I A folder counts as a PDSE, which has no dead space.');
  try {
    if (!stats?.isFile()) throw new NotALibrary('it is no file');
    return await withFile(openData(path), async (file) => {
      const members = await readMembers(file, Number(stats.size));
      const live = liveMembers(members);
      if (live.length === members.length) return end(0, 'IEB153I There is no dead space, and nothing had to move.');
      await replaceFile(path, async (copy) => {
        for (const member of live) await writeAll(copy, bytesOf(file, member.start, member.end));
        await copy.writeFile(endOf(live, Number(stats.size)));
        await copyMetadata(copy, stats);
        await copy.sync();
        signal.throwIfAborted();
        // Programs such as tar know nothing of our locks.
        if (fingerprint(statOf(path)) !== fingerprint(stats)) throw new Changed();
      });
      return end(0, ...live.flatMap((member, index) => movement(member, member === members[index])));
    });
  } catch (error) {
    if (error instanceof Changed)
      return end(4, 'IEB153I Another program changed the library meanwhile, so nothing was moved. Try again.');
    if (error instanceof NotALibrary)
      return end(8, `IEB123I This is no library, and was left as it is: ${error.message}.`);
    throw error;
  }
}

function movement({ name }: Member, stayed: boolean): string[] {
  if (name === undefined) return [];
  const text = Buffer.from(name, 'latin1').toString();
  return [stayed ? `IEB152I ${text} stayed in place.` : `IEB154I ${text} was moved.`];
}
