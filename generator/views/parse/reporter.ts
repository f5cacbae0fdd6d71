import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import type { View } from '../model.js';
import { erratumText, type Aspect, type CorrectableWarning } from './correctable-warning.js';

/** The remedy for a page that has lost the shape of its tables in a copy. */
const COPY_AGAIN = 'Save the page as HTML, or copy it from the browser with its tabs.';

/** Something that a page suggests about a field, but does not state. */
export interface Doubt {
  field: string;
  aspect: Aspect;
  message: string;
  /** The changes of the erratum that follows the suggestion. */
  changes: object;
  mattersIn: (view: View) => boolean;
  opensList?: true;
}

/** Collects what is wrong with one view, so that all of it is reported in one run. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  readonly correctableWarnings: CorrectableWarning[] = [];
  readonly #view: string;
  readonly #isMarkdown: boolean;

  constructor(view = '', isMarkdown = false) {
    this.#view = view;
    this.#isMarkdown = isMarkdown;
  }

  error(at: Place, message: string): void {
    this.diagnostics.push(diagnostic('error', at, message));
  }

  note(at: Place, message: string): void {
    this.diagnostics.push(diagnostic('note', at, message));
  }

  warn(at: Place, message: string): void {
    this.diagnostics.push(diagnostic('warning', at, message));
  }

  /**
   * Reports a warning that an erratum can resolve. `field` is empty if it is about the view. The message shows the
   * erratum that would make the given `changes`.
   */
  warnUnlessCorrected(at: Place, field: string, aspect: Aspect, message: string, changes: object): void {
    const erratum = erratumText(this.#view, field, changes);
    const warning = diagnostic('warning', at, `${message} Settle it in errata.json: ${erratum}`);
    this.correctableWarnings.push({ field, aspect, warning });
  }

  /** Reports a doubt as a note, which an erratum ends whichever way it decides. */
  noteUnlessCorrected(at: Place, { message, changes, ...about }: Doubt): void {
    const erratum = erratumText(this.#view, about.field, changes);
    const warning = diagnostic('note', at, `${message} Settle it in errata.json: ${erratum}`);
    this.correctableWarnings.push({ ...about, warning });
  }

  /** Reports a table or sentence that belongs to no field. An erratum can ignore it by its first words. */
  warnUnlessIgnored(at: Place, text: string, message: string): void {
    const firstWords = text.split(' ', 6).join(' ');
    const erratum = erratumText(this.#view, '', { ignore: [firstWords] });
    const warning = diagnostic('warning', at, `${message} To ignore it, put in errata.json: ${erratum}`);
    this.correctableWarnings.push({ field: '', aspect: 'ignore', text, warning });
  }

  /** Reports what the page lacks, and only an erratum can supply. */
  errorUnlessCorrected(at: Place, aspect: Aspect, message: string, changes: object): void {
    const erratum = erratumText(this.#view, '', changes);
    const warning = diagnostic('error', at, `${message} Add it, or supply it in errata.json: ${erratum}`);
    this.correctableWarnings.push({ field: '', aspect, warning });
  }

  /** The remedy for a broken table. Markdown is written by hand and can be mended; any other page is best copied again. */
  tableRemedy(forMarkdown: string): string {
    return this.#isMarkdown ? forMarkdown : COPY_AGAIN;
  }
}

/** How to mend a row of a Markdown table. */
export const WRITE_WHOLE_ROW = 'Write the row on one line, with a | around each cell, also around an empty one.';
