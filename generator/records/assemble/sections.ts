// Turns the tables that a triplet locates into sections.
import { isDeepStrictEqual } from 'node:util';
import type { DraftTable } from '../draft.js';
import { holderOf, sectionsNamedBy } from '../locator.js';
import type { Locator, Section } from '../model.js';
import { isTaken, sectionName, sectionProperty } from '../names.js';
import { reportOverlaps, shareSubtype, toFields, withDistinctNames, type PlacedField } from './fields.js';
import { doubtFirstOccurrence } from './first-occurrence.js';
import { resolveLocators, UnusableLocator, type FieldGroup } from './locators.js';
import { targetOf, type Reporter } from './reporter.js';
import { noteEqualLengths } from './variable.js';

const SOME_TRIPLET = { offset: 'FIELD', length: 'FIELD', number: 'FIELD' };

export class SectionAssembler {
  readonly sections: Section[] = [];
  /** The header, and then each section so far. */
  readonly #groups: FieldGroup[];
  readonly #properties: Set<string>;
  readonly #reporter: Reporter;

  constructor(header: readonly PlacedField[], reporter: Reporter) {
    this.#groups = [{ fields: header }];
    this.#properties = new Set(header.map(({ field }) => field.name));
    this.#reporter = reporter;
  }

  add(table: DraftTable): void {
    const extended = table.rows.find((row) => row.subtypes);
    if (extended) {
      const problem = `Only the header can have extensions, so ${extended.name} and the fields after it are decoded for all subtypes.`;
      this.#warn({ ...table, at: extended.at }, problem, { rename: 'header' });
    }
    const found = toFields(table.rows, undefined, this.#reporter);
    reportOverlaps(found, this.#reporter);
    const placed = withDistinctNames(found, this.#reporter);
    const fields = placed.map(({ field }) => field);
    const twin = this.#findTwin(table, fields);
    const name = twin?.name ?? this.#freeName(table);
    const own = { section: name, heading: table.name, subtypes: table.subtypes, fields: placed };
    const locators = this.#locate(table, own);
    if (!locators) return;
    this.#groups.push(own);
    this.#checkLength(table, locators, fields);

    const once = table.once || locators.every((locator) => this.#findsOne(locator));
    const section = { name, description: table.description, once, locators, fields };
    const doubt = doubtFirstOccurrence(section, this.sections);
    if (doubt?.isSlight)
      this.#reporter.note(table.at, `${doubt.problem} Otherwise`, { ...targetOf(table), ...doubt.change });
    else if (doubt) this.#warn(table, doubt.problem, doubt.change);
    if (!once) noteEqualLengths(table, section, this.#reporter);
    if (twin) {
      // It moves to the end, since its new locators may name any section so far.
      this.sections.splice(this.sections.indexOf(twin), 1);
      this.sections.push({ ...twin, once: once && twin.once, locators: [...twin.locators, ...locators] });
      return;
    }
    if (name !== table.name) {
      const problem = table.name === '' ? 'This table has no heading' : `The section name ${table.name} is taken`;
      this.#warn(table, `${problem}; using ${name}.`, { rename: name });
    }
    this.#properties.add(sectionProperty(name));
    this.sections.push(section);
  }

  #findsOne(locator: Locator): boolean {
    const holder = this.sections.find(({ name }) => name === holderOf(locator));
    return 'count' in locator && locator.count === 1 && (holder?.once ?? true);
  }

  /** Finds the same section under another subtype's heading. One that locates a later section must stay apart. */
  #findTwin({ name, subtypes, locators }: DraftTable, fields: Section['fields']): Section | undefined {
    const twin = this.sections.find((section) => section.name === name);
    if (!twin || twin.locators.some((locator) => shareSubtype(locator.subtypes, subtypes))) return undefined;
    const holder = locators.map(({ each, among }) => each ?? among).find(Boolean);
    if (twin.locators.map(holderOf)[0] !== (holder && sectionName(holder.text))) return undefined;
    const shapeOf = (list: Section['fields']): object[] => list.map((field) => ({ ...field, description: '' }));
    const locatesOthers = this.sections.flatMap(sectionsNamedBy).includes(name);
    return !locatesOthers && isDeepStrictEqual(shapeOf(twin.fields), shapeOf(fields)) ? twin : undefined;
  }

  #freeName({ name, subtypes }: DraftTable): string {
    const isFree = (candidate: string): boolean =>
      !isTaken(sectionProperty(candidate)) && !this.#properties.has(sectionProperty(candidate));
    const base = name || 'data';
    const candidates = subtypes ? [base, `subtype-${subtypes.join('-')}-${base}`] : [base];
    let free = candidates.find(isFree);
    for (let number = 2; free === undefined; number++) free = [`${base}-${number}`].find(isFree);
    return free;
  }

  #locate(table: DraftTable, own: FieldGroup): Locator[] | undefined {
    const leftOut = `The section ${own.section ?? ''} is left out`;
    if (table.locators.length === 0 && table.name.includes('self-defining')) {
      const problem = `${leftOut}, since its offsets count from its own start, and the page does not say where that is.`;
      this.#warnWithHint(table, problem, { offset: 'ITS OFFSET IN THE RECORD', length: 'rest', number: 1 });
      return undefined;
    }
    if (table.locators.length === 0) {
      const remedy = 'Before its table, name three fields of the header after the words Offset, Length and Number.';
      const problem = `${leftOut}, since no triplet locates it.`;
      this.#warnWithHint(table, table.hint ? problem : `${problem} ${remedy}`, SOME_TRIPLET);
      return undefined;
    }
    try {
      return resolveLocators(table, this.#groups, own);
    } catch (error) {
      if (!(error instanceof UnusableLocator)) throw error;
      const problem = `${leftOut}, since ${error.message}`.replace(/(?<!\?)$/, '.');
      this.#warnWithHint({ ...table, at: error.at }, problem, SOME_TRIPLET);
      return undefined;
    }
  }

  /** A field beyond a fixed length would be absent from every record. */
  #checkLength(table: DraftTable, locators: readonly Locator[], fields: Section['fields']): void {
    const lengths = locators.map((it) => ('length' in it && typeof it.length === 'number' ? it.length : Infinity));
    const longest = Math.max(...lengths);
    const lost = fields.find(({ offset, length }) => offset + length > longest);
    if (!lost) return;
    const end = Math.max(...fields.map(({ offset, length }) => offset + length));
    const problem = `${lost.name} ends beyond its section's length of ${longest}, so no record has it.`;
    this.#warn(table, problem, { locate: { length: end } });
  }

  #warnWithHint(table: DraftTable, problem: string, blanks: object): void {
    const { hint } = table;
    this.#warn(table, hint ? `${problem} ${hint.reason}` : problem, { locate: hint?.locate ?? blanks });
  }

  #warn(table: DraftTable, problem: string, change: object): void {
    this.#reporter.warn(table.at, problem, { ...targetOf(table), ...change });
  }
}
