import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import type { Draft, DraftTable } from '../draft.js';

/** Collects the messages about one layout, each with the erratum that would settle it. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  readonly #type: number | undefined;
  readonly #tables: Draft['tables'];

  constructor({ types, tables }: Draft) {
    this.#type = types[0];
    this.#tables = tables;
  }

  warn(at: Place, problem: string, erratum: object): void {
    const json = this.#json(at, erratum);
    this.diagnostics.push(diagnostic('warning', at, `${problem} Correct the page, or add an erratum such as ${json}.`));
  }

  /** `lead` ends with the case in which the erratum is wanted, such as "If it is one". */
  note(at: Place, lead: string, erratum: object): void {
    this.diagnostics.push(diagnostic('note', at, `${lead}, add the erratum ${this.#json(at, erratum)}.`));
  }

  #json(at: Place, erratum: object): string {
    const table = 'field' in erratum ? this.#tableOf(at, erratum.field) : {};
    const entry = { record: this.#type, ...table, ...erratum, reason: '...' };
    return JSON.stringify(entry, null, 1).replace(/\n\s*/g, ' ');
  }

  /** An erratum must say which table it means, if several sections have a field of that name. */
  #tableOf(at: Place, field: unknown): { section?: string } {
    const holders = this.#tables.filter(({ rows }) => rows.some(({ name }) => name === field));
    const own = holders.find(({ rows }) => rows.some((row) => row.at === at));
    if (!own || holders.every(({ name }) => name === own.name)) return {};
    return { section: own.name || 'header' };
  }
}

/** The keys by which an erratum says which table it means. */
export function targetOf({ name, subtypes, hasInferredSubtypes }: DraftTable): object {
  return { subtype: hasInferredSubtypes ? undefined : subtypes?.[0], section: name || 'section' };
}
