// A layout as its page has it, with all that is missing or in doubt. Errata correct a draft, and then it is assembled.
import type { Place } from '../read/diagnostic.js';
import type { FieldFormat, Layout } from './model.js';

export interface Draft extends Pick<Layout, 'types' | 'title' | 'description' | 'errata'> {
  at: Place;
  tables: DraftTable[];
  doubts: Doubt[];
}

/** A line that draws a message, unless an erratum's `ignore` has its first words. */
export interface Doubt {
  text: string;
  message: string;
  at: Place;
  /** It is a warning unless this says otherwise. A silent one is there for errata that ignore what 0.2 did not read. */
  severity?: 'note' | 'silent';
  /** The place of the table, if the line is a row that is left out. */
  table?: Place;
  /** The line is the head of a table with no names, which is settled once a field is added. */
  isHead?: true;
  /** The erratum that would put the row in. */
  field?: AddedField | undefined;
}

export interface AddedField {
  field: string;
  add: true;
  offset: number;
  length: number;
  format: FieldFormat;
  description?: string;
}

export interface DraftTable {
  /** The section's name. It is empty if the table has no heading. */
  name: string;
  description: string;
  at: Place;
  subtypes: number[] | undefined;
  /** The subtypes are those that have its triplet, and stand in no heading. */
  hasInferredSubtypes?: true;
  once: boolean;
  /** An erratum says that it may occur more than once. */
  repeats?: true;
  locators: DraftLocator[];
  hint?: LocatorHint | undefined;
  rows: DraftRow[];
  /** Where the last row ends, even if that is no field. */
  end?: number | undefined;
  /** Its first row stands for the standard header as a whole. */
  opensRecord?: true;
}

/** Where a section that nothing locates is likeliest to be, as an erratum would say it. */
export interface LocatorHint {
  reason: string;
  locate: Partial<Record<LocatorKey, string | number>>;
}

export const LOCATOR_KEYS = ['when', 'triplet', 'offset', 'length', 'number', 'size', 'next', 'each', 'among'] as const;

export type LocatorKey = (typeof LOCATOR_KEYS)[number];

/** The text after each of the words that locate a section. `rival` is another name that the prose gives for it. */
export type DraftLocator = Partial<Record<LocatorKey, { text: string; at: Place; rival?: string }>>;

export interface DraftRow {
  name: string;
  offset: number;
  /** What the row's other offset says, if the two disagree. */
  otherOffset: number | undefined;
  /** Absent unless it is a whole number. */
  length: number | undefined;
  /** A word such as "variable" stands in place of the length. */
  isVariable?: true;
  /** Absent unless the word is known. */
  format: FieldFormat | undefined;
  /** The number after an array's name. */
  elements?: number | 'variable';
  /** An erratum gives the number of elements, so the length is surely that of one. */
  isSizeSettled?: true;
  /** An erratum gives the format, whatever the description suggests. */
  isFormatSettled?: true;
  /** The word that was taken for the format may rather begin the description. */
  isFormatInDoubt?: true;
  /** The text that stands where the format should. */
  formatText: string;
  description: string;
  /** An erratum says that it shares bytes with another field on purpose. */
  overlay: boolean;
  /** The row is in the header's extension for these subtypes. */
  subtypes?: number[];
  at: Place;
}
