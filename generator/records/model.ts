// The model of a record layout, as plain JSON. It is the only link between reading layout pages and writing code.

/** One layout page. */
export interface Layout {
  /** The record types that have this layout, in the order of the title. */
  types: number[];
  /** The title, without the types. */
  title: string;
  description: string;
  /** The record's own fields, whose offsets count from the RDW. */
  fields: RecordField[];
  /** Where the record's own fields end, if that is before the record does. */
  end?: Expression;
  /** In the order of the page. */
  sections: Section[];
  /** Where this layout departs from its page. */
  errata: { target: string; reason: string }[];
}

/** A group of fields that a triplet locates. */
export interface Section {
  /** Such as `io-activity`. */
  name: string;
  description: string;
  /** It occurs at most once in a record. */
  once: boolean;
  /** The first that applies to a record says where the section is. */
  locators: Locator[];
  /** Their offsets count from the section's start. */
  fields: RecordField[];
}

/** One field of a record. Its offset and length are in bytes. */
export interface RecordField {
  name: string;
  offset: number;
  length: number;
  /** The field runs to the end of its occurrence, and its `length` is 0. */
  variable?: true;
  format: FieldFormat;
  /** The field is an array of this many values, which share its length equally. */
  elements?: number;
  description: string;
  /** Only records of these subtypes have this field of the header. */
  subtypes?: number[];
}

/** How a field's bytes are read. docs/layouts.md describes each. */
export type FieldFormat =
  | 'binary'
  | 'signed'
  | 'packed'
  | 'ebcdic'
  | 'packed-date'
  | 'year-day'
  | 'hundredths'
  | 'milliseconds'
  | 'microseconds'
  | '128us'
  | '1024us'
  | 'tod-clock'
  | 'tod-duration'
  | 'float'
  | 'packed-time'
  | 'packed-duration'
  | 'ip-address'
  | 'hex';

/** Where a section is: where a triplet with no names says, at a place that is worked out, or `among` another's occurrences. */
export type Locator = {
  subtypes?: number[];
  /** All of these must hold. */
  when?: Comparison[];
} & ({ triplet: number } | Placement | { among: string });

/** It has `count`, `size` or both, or else `next`. */
export interface Placement {
  /** The place is worked out for each occurrence of this section. */
  each?: string;
  offset: Expression;
  length: Expression | 'rest';
  count?: Expression;
  /** The bytes of all occurrences together. */
  size?: Expression | 'rest';
  /** Where the next occurrence begins. It names one field of the section, which is 0 in the last. */
  next?: Expression;
}

/** A number that is worked out from a record's fields. */
export type Expression = number | FieldReference | Arithmetic;

/** With no section, it is a field of the header. */
export interface FieldReference {
  field: string;
  section?: string;
  /** The page says that it means the first occurrence of a section that repeats. */
  first?: true;
}

/** A division drops the remainder. */
export interface Arithmetic {
  operator: '+' | '-' | '*' | '/';
  left: Expression;
  right: Expression;
}

/** `&` holds if both sides have a bit in common. */
export interface Comparison {
  operator: '=' | '<>' | '<' | '<=' | '>' | '>=' | '&';
  left: Expression;
  right: Expression;
}
