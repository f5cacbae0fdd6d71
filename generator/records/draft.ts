// A layout as its page has it, with all that is missing or in doubt. Errata correct a draft, and then it is assembled.
import type { Place } from '../read/diagnostic.js';
import type { FieldFormat, Layout } from './model.js';

export interface Draft extends Pick<Layout, 'types' | 'title' | 'description' | 'errata'> {
  at: Place;
  tables: DraftTable[];
  doubts: Doubt[];
}

/** A line that draws a warning, unless an erratum's `ignore` has its first words. */
export interface Doubt {
  text: string;
  message: string;
  at: Place;
}

export interface DraftTable {
  /** The section's name. It is empty if the table has no heading. */
  name: string;
  description: string;
  at: Place;
  subtypes: number[] | undefined;
  once: boolean;
  locators: DraftLocator[];
  rows: DraftRow[];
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
  /** Absent unless the word is known. */
  format: FieldFormat | undefined;
  /** The number after an array's name. */
  elements?: number | 'variable';
  /** An erratum gives the number of elements, so the length is surely that of one. */
  isSizeSettled?: true;
  /** An erratum gives the format, whatever the description suggests. */
  isFormatSettled?: true;
  /** The text that stands where the format should. */
  formatText: string;
  description: string;
  /** An erratum says that it shares bytes with another field on purpose. */
  overlay: boolean;
  at: Place;
}
