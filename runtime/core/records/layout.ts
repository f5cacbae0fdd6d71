import { isBytes } from '../built-ins.js';
import type { CodePage } from '../ebcdic.js';
import { getOrInsert } from '../maps.js';
import { SmfError } from './error.js';
import { HEADER_LENGTH, typeAt } from './header.js';
import { RecordReader, type Extent } from './reader.js';

/** What a field holds. The integers are named after the smallest type of a database that can hold all their values. */
export type FieldType =
  'int32' | 'int64' | 'uint64' | 'digits' | 'float' | 'seconds' | 'text' | 'hex' | 'address' | 'date' | 'instant';

/** One field, for a query that reads no others. */
export interface LayoutField {
  readonly name: string;
  readonly type: FieldType;
  /** A section that is shorter than this does not have the field. */
  readonly end: number;
  /** `at` is where the field's section begins, and `length` is the section's. */
  readonly read: (record: RecordReader, at: number, length: number) => number | bigint | string | undefined;
}

export interface LayoutSection {
  /** Its name in `esyctl smf`, such as `io-activity`. */
  readonly name: string;
  /** Its key in a record and in the extents, such as `ioActivity`. */
  readonly property: string;
  readonly once: boolean;
  /** The columns that join a section to another that is found for each of its occurrences: in the one, and in the other. */
  readonly index?: string;
  readonly holderIndex?: string;
  readonly fields: readonly LayoutField[];
}

/** The extent of each section by its property, and as `own` that of the record's own fields. */
export interface Extents extends Readonly<Record<string, Extent>> {
  readonly own: Extent;
}

/** What a generated module says of a layout. */
export interface LayoutDescriptor<Fields extends object = object> {
  /** All record types that have this layout. */
  readonly types: readonly number[];
  readonly fields: readonly LayoutField[];
  readonly sections: readonly LayoutSection[];
  readonly locate: (record: RecordReader) => Extents;
  /** Leaves out the sections from the first chain on, and those that it needs. A report reads none of them. */
  readonly locateBeforeChains?: (record: RecordReader) => Extents;
  readonly read: (record: RecordReader) => Fields;
}

/** What `decode` takes. */
export interface DecodeOptions {
  /** Default: `'037'`. */
  codePage?: CodePage | undefined;
}

/** The decoder of one SMF record type. Give it to `readSmf(...).records`, or call `decode`. */
export interface RecordLayout<Fields extends object = object> extends LayoutDescriptor<Fields> {
  readonly type: number;
  /**
   * Decodes one record, which begins with its RDW.
   *
   * @throws {SmfError} if it is cut short or of another type, or if one of its sections lies outside it.
   */
  readonly decode: (bytes: Uint8Array, options?: DecodeOptions) => Fields;
}

/** Generated modules call this. */
export function defineLayout<Fields extends object>(
  type: number,
  descriptor: LayoutDescriptor<Fields>,
): RecordLayout<Fields> {
  function decode(bytes: Uint8Array, options?: DecodeOptions): Fields {
    const record = openRecord(bytes, descriptor.types, options?.codePage ?? '037');
    try {
      return descriptor.read(record);
    } catch (error) {
      if (!(error instanceof SmfError)) throw error;
      const remedy = "Check that the layout is that of the record's product and release.";
      throw new SmfError(error.reason, 0, `The record of type ${type} cannot be decoded: ${error.message}. ${remedy}`);
    } finally {
      record.release();
    }
  }
  return { ...descriptor, type, decode };
}

/** Making a reader takes nearly as long as decoding a record, so one serves all calls with its code page. */
const readers = /* @__PURE__ */ new Map<CodePage, RecordReader>();

function openRecord(bytes: Uint8Array, types: readonly number[], codePage: CodePage): RecordReader {
  if (!isBytes(bytes)) throw new TypeError('decode takes the bytes of a record, as a Uint8Array.');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = bytes.length < HEADER_LENGTH ? HEADER_LENGTH : view.getUint16(0);
  const remedy = 'Give one whole record, with its RDW of 4 bytes in front.';
  if (length > bytes.length) {
    throw new SmfError('cut', 0, `The record has ${bytes.length} of its ${length} bytes. ${remedy}`);
  }
  if (length < HEADER_LENGTH) throw new SmfError('format', 0, `The record gives its length as ${length}. ${remedy}`);
  const type = typeAt(view, 0, length);
  if (!types.includes(type)) {
    throw new SmfError(
      'format',
      0,
      `The record is of type ${type}, not ${types.join(' or ')}. Use that type's layout.`,
    );
  }
  const record = getOrInsert(readers, codePage, () => new RecordReader(codePage));
  record.moveTo(view, 0, length);
  return record;
}

/** Layouts are known by their shape, since a module may use another installed copy of esy-views. */
export function isLayout(value: unknown): value is RecordLayout {
  if (typeof value !== 'object' || value === null) return false;
  const { type, sections, locate, read } = value as Partial<RecordLayout>;
  const hasFunctions = typeof locate === 'function' && typeof read === 'function';
  return hasFunctions && typeof type === 'number' && Array.isArray(sections);
}
