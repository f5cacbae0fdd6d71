import { isUtf8 } from 'node:buffer';
import { open, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { logon, lookupCatalog, serve, ViewError, type Search, type ServedRow, type Session } from 'esy-views';
import { ReadFile, type ReadFileTypes } from './generated/index.js';

type FileSearch = Search<ReadFileTypes>;
type Row = ServedRow<ReadFileTypes>;

const MAX_SEGMENT = 253;
const MAX_LINE_BYTES = 99_999;
/** A volume or a member. It has no slash and does not begin with a period, so it cannot lead out of its folder. */
const NAME = /^[A-Z0-9$#@][A-Z0-9$#@._-]*$/i;

export const readFile = serve(ReadFile, {
  rules: { dsname: { missing: 571, invalid: 565 } },

  async *find(_request, search) {
    const size = search.input('segmentLength') || MAX_SEGMENT;
    if (size < 1 || size > MAX_SEGMENT) return search.fail(750, `SEGMENT-LENGTH must be from 1 to ${MAX_SEGMENT}.`);
    const isWanted = search.take('recordNumber') ?? (() => true);
    const { path, ...names } = await locate(search);
    let recordNumber = 0;
    for await (const { lines, isLast } of linesOf(path)) {
      const rows: Row[] = [];
      for (const line of lines) {
        recordNumber += 1;
        const bytes = Buffer.from(line.replace(/\r?\n$/, ''), 'latin1');
        const problem = problemOf(bytes);
        if (problem) {
          yield rows;
          return search.fail(881, `Line ${recordNumber} of ${path} ${problem}`);
        }
        if (!isWanted(recordNumber)) continue;
        const text = recordNumber === 1 ? bytes.toString().replace(/^\uFEFF/, '') : bytes.toString();
        for (const segment of segmentsOf(text, size, isLast)) rows.push({ recordNumber, ...names, ...segment });
      }
      yield rows;
    }
  },
});

/** A client of the caller's own node. Naming the node keeps a list of nodes in config.json from replacing it. */
function openCatalog({ node, user, jobName, log }: Session) {
  const { id, name, os, home, store, busyTimeout } = node;
  const client = logon({ home, store, os, busyTimeout, user, jobName, log, nodes: [{ id, name }] });
  return {
    lookup: async (dsname: string) => lookupCatalog(await client, dsname),
    close: async () => (await client).logoff(),
  };
}

/** Finds the file: `volumes/<VOLSER>/<DSNAME>` in the home, or a member in the folder of that name. */
async function locate(search: FileSearch): Promise<{ path: string; dsname: string; volser: string; member: string }> {
  const { session } = search;
  const given = search.input('dsname') ?? '';
  const found = await session
    .keep(openCatalog)
    .lookup(given)
    .catch((error: unknown) => {
      if (error instanceof ViewError && error.code === 565) return search.fail(565, error.message);
      throw error;
    });
  const entry = found?.kind === 'dataset' ? found : undefined;
  const dsname = entry?.name ?? given.toUpperCase();
  const volser = nameIn(search, 'volser') || entry?.volumes[0];
  const member = nameIn(search, 'member');
  if (!volser) return search.fail(658, `Catalog ${dsname}, or give its VOLSER.`);
  if (volser === 'MIGRAT') return search.fail(772, `${dsname} is migrated. Recall it with FILE-MAINTENANCE.`);

  const path = join(await realpath(session.node.home), 'volumes', volser, dsname, member);
  const target = await realpath(path).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === 'ENOTDIR')
      return search.fail(772, `Only a folder has members. If ${dsname} is a tar file, unpack it.`);
    if (cause.code === 'ENOENT') return search.fail(772, `There is no ${path}. Check the names.`, { cause });
    throw cause;
  });
  if (target !== path) return search.fail(530, `${path} lies behind a symbolic link. Put the real file there.`);
  const stats = await stat(path);
  if (stats.isDirectory() && !member) return search.fail(551, `${dsname} is a library. Name one of its members.`);
  if (!stats.isFile()) return search.fail(881, `${path} is not an ordinary file.`);
  return { path, dsname, volser, member };
}

function nameIn(search: FileSearch, property: 'volser' | 'member'): string {
  const name = search.input(property) ?? '';
  if (name === '' || NAME.test(name)) return name.toUpperCase();
  return search.fail(
    565,
    `Write ${property.toUpperCase()} in letters, digits, $, # or @, not ${JSON.stringify(name)}.`,
  );
}

/** Gives lines with their ends, a character for each byte. One is held back until it is known whether it is the last. */
async function* linesOf(path: string): AsyncGenerator<{ lines: string[]; isLast: boolean }> {
  const file = await open(path);
  try {
    let held = '';
    for await (const chunk of file.createReadStream({ encoding: 'latin1' })) {
      const lines = `${held}${chunk}`.split(/(?<=\n)/);
      held = lines.pop() ?? '';
      // A line that is too long already goes on to be refused, and does not fill the memory.
      if (held.length > MAX_LINE_BYTES + '\r\n'.length) lines.push(held);
      yield { lines, isLast: false };
    }
    if (held) yield { lines: [held], isLast: true };
  } finally {
    await file.close();
  }
}

function problemOf(line: Buffer): string | undefined {
  if (line.includes('\0')) return 'has a zero byte. Unpack a tar file, and convert UTF-16 to UTF-8.';
  if (line.length > MAX_LINE_BYTES) return `has more than ${MAX_LINE_BYTES} bytes. Split it.`;
  if (!isUtf8(line)) return 'is not UTF-8. Convert the file, for example with iconv.';
  if (line.includes('\r')) return 'has a CR within it. End lines with LF or CRLF.';
  return undefined;
}

function* segmentsOf(text: string, size: number, isLastRecord: boolean): Generator<Row> {
  const characters = [...text];
  const count = Math.ceil(characters.length / size) || 1;
  for (let segmentNumber = 1; segmentNumber <= count; segmentNumber++) {
    const piece = characters.slice((segmentNumber - 1) * size, segmentNumber * size);
    const endOfFile = isLastRecord && segmentNumber === count ? 'YES' : 'NO';
    yield {
      record: piece.join(''),
      recordLength: characters.length,
      segmentLength: piece.length,
      segmentNumber,
      endOfFile,
    };
  }
}
