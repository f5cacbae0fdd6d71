// Walks through the records of the dumps, and stops at those that a query has a layout for.
import type { CodePage } from '../../core/ebcdic.js';
import { MAX_TYPE, typeAt } from '../../core/records/header.js';
import type { Extents, RecordLayout } from '../../core/records/layout.js';
import { RecordReader } from '../../core/records/reader.js';
import type { Batch } from '../batch.js';
import { causeOfFailure, undecodableError } from '../damage.js';
import { DUMP_HEADER_TYPE, DUMP_TRAILER_TYPE, HeaderDecoder, hundredthsAt, MILLISECONDS_A_DAY } from '../header.js';
import type { Skip } from '../walker.js';
import type { Dump } from '../dump.js';

/** How to read texts, and which fields and rows to give. */
export interface Query {
  codePage: CodePage;
  select?: string[];
  where?: string[];
  limit?: number;
}

/** What to do with each record of one type. */
export interface Visitor {
  layout: RecordLayout;
  visit: (cursor: RecordCursor) => void;
}

/** For a visitor that reads no chain: it then spends no time on one, and does not fail on one that is damaged. */
export function withoutChains({ layout, visit }: Visitor): Visitor {
  return { layout: { ...layout, locate: layout.locateBeforeChains ?? layout.locate }, visit };
}

/** The record that a query is at. One object serves for all records, so nothing may keep it. */
export class RecordCursor {
  readonly record: RecordReader;
  readonly headers: HeaderDecoder;
  file = '';
  /** Counts up with each file, and with each further dump that is joined on within one. */
  dumpNumber = 0;
  view: DataView = new DataView(new ArrayBuffer(0));
  /** Where the record begins in `view`. */
  start = 0;
  /** Where it begins in the file. */
  offset = 0;
  type = 0;
  extents: Extents;
  /** Where the occurrence that a row of a section's table stands for begins in the record, and its length. */
  sectionAt = 0;
  sectionLength = 0;
  /** Which occurrence it is, and which one of another section led to it. */
  sectionIndex = 0;
  holderIndex: number | undefined;
  readonly #counts = new Float64Array(MAX_TYPE + 1);
  readonly #visitors = new Array<Visitor | undefined>(MAX_TYPE + 1).fill(undefined);

  constructor(visitors: readonly Visitor[], codePage: CodePage) {
    for (const visitor of visitors) this.#visitors[visitor.layout.type] = visitor;
    this.record = new RecordReader(codePage);
    this.headers = new HeaderDecoder(codePage);
    this.extents = { own: this.record.absent };
  }

  /**
   * Visits the records. After each batch it calls `pause`, which may write, and says whether to go on. It does so
   * before it throws too, since the records up to the damage are good.
   */
  async walk(dumps: readonly Dump[], pause: () => boolean | Promise<boolean>): Promise<void> {
    for (const dump of dumps) {
      this.file = dump.file;
      this.dumpNumber++;
      for await (const batch of dump.batches()) {
        const failure = this.#visitBatch(batch, dump);
        const goesOn = await pause();
        if (!goesOn) return;
        if (failure) throw undecodableError(dump.input.name, failure);
      }
    }
  }

  /** It gives the record that ends the walk, if there is one. */
  #visitBatch({ view, starts, lengths, count, base }: Batch, dump: Dump): Skip | undefined {
    this.view = view;
    for (let index = 0; index < count; index++) {
      const start = starts[index] ?? 0;
      const length = lengths[index] ?? 0;
      const type = typeAt(view, start, length);
      const visitor = this.#visitors[type];
      if (type === DUMP_TRAILER_TYPE) this.dumpNumber++;
      this.#counts[type] = (this.#counts[type] ?? 0) + 1;
      if (!visitor) continue;
      this.record.moveTo(view, start, length);
      try {
        this.extents = visitor.layout.locate(this.record);
      } catch (error) {
        const skip = { offset: base + start, length, cause: causeOfFailure(error, type) };
        if (!dump.options.skipDamage) return skip;
        dump.skip(skip);
        continue;
      }
      this.start = start;
      this.offset = base + start;
      this.type = type;
      visitor.visit(this);
    }
    return undefined;
  }

  /** How many records of each type it has met, apart from those that open and close a dump. */
  countsByType(): Map<number, number> {
    const isData = (type: number): boolean => type !== DUMP_HEADER_TYPE && type !== DUMP_TRAILER_TYPE;
    return new Map([...this.#counts.entries()].filter(([type, count]) => count > 0 && isData(type)));
  }

  timestamp(): string {
    return this.headers.timestamp(this.view, this.start, 2);
  }

  /** The same time as a number since 1970, as if the system's clock showed UTC. */
  milliseconds(): number {
    const { view, start } = this;
    return this.headers.day(view, start).number * MILLISECONDS_A_DAY + hundredthsAt(view, start) * 10;
  }

  systemId(): string {
    return this.headers.systemId(this.view, this.start);
  }

  jobName(): string {
    return this.headers.jobName(this.view, this.start, this.record.length);
  }
}
