import type { Batch } from './batch.js';
import type { Framing } from './cursor.js';
import { SmfError } from '../core/records/error.js';
import { BrokenInput } from './damage.js';
import type { Input } from './input.js';
import { Walker, type Skip } from './walker.js';

export interface ScanOptions {
  framing?: Framing | undefined;
  /** The offset of the first record to give. */
  start?: number | undefined;
  onSkip?: ((skip: Skip) => void) | undefined;
}

/** Gives a dump's records from first to last. */
export async function* scanForward(input: Input, { framing, start, onSkip }: ScanOptions): AsyncGenerator<Batch> {
  let pendingStart = start;
  // Damage before the start is skipped in silence. The records there are still walked, to be sure of their boundaries.
  const getSkipHandler = (): ScanOptions['onSkip'] => (pendingStart === undefined ? onSkip : () => undefined);
  for await (const batch of walk(input, input.chunks(), framing, getSkipHandler)) {
    if (pendingStart !== undefined) {
      if (batch.bookmark.to <= pendingStart) continue;
      batch.narrow(indexOfStart(input, batch, pendingStart), batch.count);
      pendingStart = undefined;
    }
    yield batch;
  }
  if (pendingStart !== undefined) throw noRecordAt(input, pendingStart);
}

/** Feeds chunks to a walker and gives its batches. An input that breaks off is reported after its good records. */
export async function* walk(
  input: Input,
  chunks: AsyncIterable<Uint8Array>,
  framing: Framing | undefined,
  getSkipHandler: () => ScanOptions['onSkip'],
): AsyncGenerator<Batch> {
  const walker = new Walker({ name: input.name, framing, getSkipHandler });
  let broken: BrokenInput | undefined;
  async function* untilBroken(): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (error) {
      if (!(error instanceof BrokenInput)) throw error;
      broken = error;
    }
  }
  try {
    for await (const chunk of untilBroken()) {
      walker.append(chunk);
      yield* walker.batches();
      if (walker.done) return;
    }
    walker.finish();
    yield* walker.batches();
  } catch (error) {
    // Where the input breaks off, the last record is cut as well. The input is the cause.
    if (broken && error instanceof SmfError && error.reason !== 'damaged') throw broken.at(input.name, error.offset);
    throw error;
  }
  if (!broken) return;
  const report = broken.reason === 'unreadable' ? undefined : getSkipHandler();
  if (!report) throw broken.at(input.name, walker.size);
  report({ offset: walker.size, length: 0, cause: `${broken.message}, and what followed is lost` });
}

/** The index in a batch of the record that begins at the file offset `start`. It throws if there is none. */
export function indexOfStart(input: Input, batch: Batch, start: number): number {
  const index = Number.isInteger(start) ? batch.starts.subarray(0, batch.count).indexOf(start - batch.base) : -1;
  if (index < 0) throw noRecordAt(input, start);
  return index;
}

export function noRecordAt({ name }: Input, start: number): SmfError {
  return new SmfError(
    'start',
    start,
    `No record of ${name} begins at offset ${start}. Give the offset that a record was delivered with.`,
  );
}
