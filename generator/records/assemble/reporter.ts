import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';

/** Collects the warnings about one layout, each with the erratum that would settle it. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  readonly #type: number | undefined;

  constructor(types: readonly number[]) {
    this.#type = types[0];
  }

  warn(at: Place, problem: string, erratum: object): void {
    const json = this.#json(erratum);
    this.diagnostics.push(diagnostic('warning', at, `${problem} Correct the page, or add an erratum such as ${json}.`));
  }

  /** `lead` ends with the case in which the erratum is wanted, such as "If it is one". */
  note(at: Place, lead: string, erratum: object): void {
    this.diagnostics.push(diagnostic('note', at, `${lead}, add the erratum ${this.#json(erratum)}.`));
  }

  #json(erratum: object): string {
    return JSON.stringify({ record: this.#type, ...erratum, reason: '...' }, null, 1).replace(/\n\s*/g, ' ');
  }
}
