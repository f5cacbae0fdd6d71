import { EventEmitter } from 'node:events';
import * as v from 'valibot';
import { checkOptionsOf, closedObject } from '../core/schema.js';
import type { Batch } from './batch.js';
import { FRAMINGS, type Framing } from './cursor.js';
import { CODE_PAGES, type CodePage } from '../core/ebcdic.js';
import { subtypeAt, typeAt } from '../core/records/header.js';
import { causeOfFailure, undecodableError } from './damage.js';
import { HeaderDecoder, type SmfHeader } from './header.js';
import { isLayout, type RecordLayout } from '../core/records/layout.js';
import { RecordReader } from '../core/records/reader.js';
import { Input, type SmfSource } from './input.js';
import { OBJECTS_PER_BATCH, scan } from './scan.js';
import type { Skip } from './walker.js';

/** One logical record. */
export interface SmfRecord extends SmfHeader {
  /** All of it, with one RDW in front, so that IBM's offsets apply. Yours to keep. */
  bytes: Uint8Array;
}

/** What `readSmf` takes. */
export interface SmfOptions {
  /** Give only records of these types. Much faster than testing them yourself. */
  types?: readonly number[] | undefined;
  /** Default: it is detected. */
  framing?: Framing | undefined;
  /** Default: `'037'`. */
  codePage?: CodePage | undefined;
  /** Last record first. The dump is walked once beforehand. */
  backward?: boolean | undefined;
  /** The `offset` of the first record to give. */
  start?: number | undefined;
  /** Go on after damage at the next good record, and report here what was skipped. Default: throw. */
  onSkip?: ((skip: Skip) => void) | undefined;
}

const optionsSchema = closedObject({
  types: v.optional(v.array(v.number())),
  framing: v.optional(v.picklist(FRAMINGS)),
  codePage: v.optional(v.picklist(CODE_PAGES)),
  backward: v.optional(v.boolean()),
  start: v.optional(v.number()),
  onSkip: v.optional(v.function()),
});

/** The records of a dump. Leaving a loop early closes the file or ends the stream. */
export interface SmfRecords extends AsyncIterable<SmfRecord> {
  /** The same records in arrays, which is faster. */
  batches(): AsyncIterable<SmfRecord[]>;
  /**
   * Decodes the records of one type, and passes over all others. A record whose sections lie outside it ends the loop
   * with an `SmfError`, or goes to `onSkip`.
   */
  records<Fields extends object>(layout: RecordLayout<Fields>): DecodedRecords<Fields>;
}

/** The records of one type, each with its fields and its header. */
export interface DecodedRecords<Fields> extends AsyncIterable<Fields & SmfHeader> {
  /** The same records in arrays, which is faster. */
  batches(): AsyncIterable<(Fields & SmfHeader)[]>;
}

/**
 * Streams the records of an SMF dump, gzipped or not, in constant memory.
 *
 * @throws {SmfError} while iterating, after all good records before the trouble.
 */
export function readSmf(source: SmfSource, options: SmfOptions = {}): SmfRecords {
  checkOptionsOf('readSmf', optionsSchema, options);
  // A stream can fail before it is first read. It keeps its error for then, but unheard it would end the process.
  if (source instanceof EventEmitter) source.on('error', () => undefined);
  // Reading begins later, and by then the caller may have changed the object for another call.
  const { framing, codePage = '037', backward, start, onSkip } = options;
  const reading = { framing, codePage, backward, start, onSkip };
  const types = options.types && new Set(options.types);

  function records<Fields extends object>(layout: RecordLayout<Fields>): DecodedRecords<Fields> {
    if (!isLayout(layout)) throw new TypeError('records takes a layout, such as Smf30 from esy-views/records.');
    if (types && !types.has(layout.type)) {
      throw new TypeError(`The option types leaves out type ${layout.type}. Leave it out, as records needs none.`);
    }
    const reader = new RecordReader(codePage);
    const decode: Body<Fields> = ({ view }, at, length) => {
      reader.moveTo(view, at, length);
      return layout.read(reader);
    };
    return iterableOver(() => objectsOf(source, reading, (type) => type === layout.type, decode));
  }

  const isWanted = (type: number): boolean => types?.has(type) ?? true;
  return { ...iterableOver(() => objectsOf(source, reading, isWanted, withBytes)), records };
}

/** Makes the object for a record that lies in a batch. Its header is filled in afterwards. */
type Body<Fields> = (batch: Batch, at: number, length: number) => Fields;

function withBytes(batch: Batch, at: number, length: number): SmfRecord {
  return { offset: 0, type: 0, subtype: 0, timestamp: '', systemId: '', jobName: '', bytes: batch.copy(at, length) };
}

async function* objectsOf<Fields>(
  source: SmfSource,
  options: SmfOptions,
  isWanted: (type: number) => boolean,
  body: Body<Fields>,
): AsyncGenerator<(Fields & SmfHeader)[]> {
  const { codePage = '037', backward = false, onSkip } = options;
  const input = new Input(source);
  const headers = new HeaderDecoder(codePage);
  const records: (Fields & SmfHeader)[] = [];
  for await (const batch of scan(input, backward, options)) {
    const { view, starts, lengths, count, base } = batch;
    for (let index = 0; index < count; index++) {
      const at = starts[index] ?? 0;
      const length = lengths[index] ?? 0;
      const type = typeAt(view, at, length);
      if (!isWanted(type)) continue;
      let record: Fields & SmfHeader;
      try {
        record = body(batch, at, length) as Fields & SmfHeader;
      } catch (error) {
        const skip = { offset: base + at, length, cause: causeOfFailure(error, type) };
        if (records.length > 0) yield records.splice(0);
        if (!onSkip) throw undecodableError(input.name, skip);
        onSkip(skip);
        continue;
      }
      record.offset = base + at;
      record.type = type;
      record.subtype = subtypeAt(view, at, length);
      record.timestamp = headers.timestamp(view, at, 2);
      record.systemId = headers.systemId(view, at);
      record.jobName = headers.jobName(view, at, length);
      records.push(record);
      if (records.length === OBJECTS_PER_BATCH) yield records.splice(0);
    }
    if (records.length > 0) yield records.splice(0);
  }
}

function iterableOver<Item>(batches: () => AsyncIterable<Item[]>): AsyncIterable<Item> & { batches: typeof batches } {
  return {
    batches,
    async *[Symbol.asyncIterator]() {
      for await (const items of batches()) for (const item of items) yield item;
    },
  };
}
