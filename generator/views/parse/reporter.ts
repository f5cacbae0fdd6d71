import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import type { Aspect, CorrectableWarning } from './correctable-warning.js';

/** Collects what is wrong with one view, so that all of it is reported in one run. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  readonly correctableWarnings: CorrectableWarning[] = [];

  error(at: Place, message: string): void {
    this.diagnostics.push(diagnostic('error', at, message));
  }

  warn(at: Place, message: string): void {
    this.diagnostics.push(diagnostic('warning', at, message));
  }

  /** Reports a warning about a field that an erratum can resolve. */
  warnUnlessCorrected(at: Place, field: string, aspect: Aspect, message: string): void {
    this.correctableWarnings.push({
      field,
      aspect,
      warning: diagnostic('warning', at, `${message} Settle it in errata.json.`),
    });
  }
}

/** The remedy for a page that has lost the shape of its tables. */
export const COPY_AGAIN = 'Save the page as HTML, or copy it from the browser with its tabs.';
