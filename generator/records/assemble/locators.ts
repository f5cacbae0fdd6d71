// Parses what locates a section, and finds the fields that it names.
import { listed, quoted, suggestion } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { DraftLocator, DraftTable, LocatorKey } from '../draft.js';
import { fieldsIn, mapFields, NotationError, parseCondition, parseExpression } from '../expression.js';
import { referencesOf } from '../locator.js';
import type { Expression, FieldReference, Locator, Placement } from '../model.js';
import { sectionName } from '../names.js';
import { shareSubtype, type PlacedField } from './fields.js';

const MAX_OPERAND_LENGTH = 4;
const PLACEMENT_KEYS = ['offset', 'length', 'number', 'size', 'next'] as const;

/** Fields that a locator may name. With no `section`, they are the header's. */
export interface FieldGroup {
  section?: string;
  /** The name that its heading gives, which another section may have taken. */
  heading?: string;
  subtypes?: number[] | undefined;
  fields: readonly PlacedField[];
}

/** Says why a section cannot be located. */
export class UnusableLocator extends Error {
  readonly at: Place;

  constructor(at: Place, message: string) {
    super(message);
    this.at = at;
  }
}

type Part = NonNullable<DraftLocator['offset']>;

/**
 * `known` has the header and the earlier sections. Only the length and the pointer to the next occurrence may name one
 * of the section's `own` fields.
 *
 * @throws {UnusableLocator}
 */
export function resolveLocators(table: DraftTable, known: readonly FieldGroup[], own: FieldGroup): Locator[] {
  const { locators, subtypes } = table;
  // One line of either kind serves all groups of lines.
  const [first, ...others] = locators.flatMap(({ each, among }) => [each, among].filter((part) => part !== undefined));
  const holder = first && findHolder(first, { groups: known, subtypes });
  const isAmong = locators.some(({ among }) => among);
  const rival = others.find((part) => findHolder(part, { groups: known, subtypes }) !== holder);
  if (rival) throw new UnusableLocator(rival.at, '"Each" and "Among" may name only one section');
  const scope = { groups: holder ? known.toSpliced(1, 0, holder) : known, subtypes };

  const resolved = locators.map((locator): Locator => {
    const { when, triplet } = locator;
    const applies = { ...(subtypes && { subtypes }), ...(when && { when: resolveCondition(when, scope) }) };
    if (isAmong && holder?.section !== undefined) {
      refuseBeside('Among', locator, ['triplet', 'each', ...PLACEMENT_KEYS]);
      return { ...applies, among: holder.section };
    }
    if (triplet) {
      const position = parsed(triplet, parseExpression);
      if (typeof position !== 'number') throw new UnusableLocator(triplet.at, '"Triplet" takes an offset, such as 28');
      if (holder) throw new UnusableLocator(triplet.at, '"Triplet" cannot stand beside "Each"');
      refuseBeside('Triplet', locator, PLACEMENT_KEYS);
      return { ...applies, triplet: position };
    }
    const each = holder?.section;
    return { ...applies, ...(each !== undefined && { each }), ...resolvePlacement(locator, table.at, scope, own) };
  });
  const varying = [own, holder].flatMap((group) => group?.section ?? []);
  const misused = resolved.flatMap(referencesOf).find((it) => it.first && varying.includes(it.section ?? ''));
  if (misused)
    throw new UnusableLocator(
      table.at,
      `"first" cannot stand before ${misused.field}, which is read for each occurrence`,
    );
  return resolved;
}

function resolvePlacement(locator: DraftLocator, at: Place, scope: Scope, own: FieldGroup): Placement {
  const { offset, length, number, size, next } = locator;
  const ending = number ?? size ?? next;
  if (!offset || !length || !ending) {
    const missing = Object.entries({ Offset: offset, Length: length, Number: ending }).filter(([, part]) => !part);
    throw new UnusableLocator(at, `its triplet lacks ${listed(missing.map(([word]) => word))}`);
  }
  if (next) refuseBeside('Next', locator, ['number', 'size']);
  return {
    offset: resolveExpression(offset, scope),
    length: resolveExtent(length, { ...scope, groups: scope.groups.toSpliced(1, 0, own) }),
    ...(number && { count: resolveExpression(number, scope) }),
    ...(size && { size: resolveExtent(size, scope) }),
    ...(next && { next: resolveNext(next, scope, own) }),
  };
}

function refuseBeside(word: string, locator: DraftLocator, replaced: readonly LocatorKey[]): void {
  const part = replaced.map((key) => locator[key]).find(Boolean);
  if (part) throw new UnusableLocator((locator.triplet ?? part).at, `"${word}" stands beside what it replaces`);
}

function resolveExtent(part: Part, scope: Scope): Expression | 'rest' {
  return /^rest$/i.test(part.text) ? 'rest' : resolveExpression(part, scope);
}

function resolveNext(part: Part, scope: Scope, own: FieldGroup): Expression {
  const next = resolveExpression(part, { ...scope, groups: [own, ...scope.groups] });
  if (fieldsIn(next).filter(({ section }) => section === own.section).length === 1) return next;
  throw new UnusableLocator(part.at, '"Next" must name one field of the section itself');
}

function findHolder({ text, at }: Part, { groups, subtypes }: Scope): FieldGroup {
  const name = sectionName(text);
  const candidates = groups.filter((group) => shareSubtype(group.subtypes, subtypes));
  const holder =
    candidates.find(({ section }) => section === name) ?? candidates.find(({ heading }) => heading === name);
  if (holder) return holder;
  const hint = suggestion(
    name,
    candidates.flatMap(({ section }) => section ?? []),
  );
  throw new UnusableLocator(at, `${quoted(text)} is no earlier section${hint && `.${hint}`}`);
}

interface Scope {
  groups: readonly FieldGroup[];
  subtypes: number[] | undefined;
}

/** @throws {UnusableLocator} */
export function resolveExpression(part: Part, scope: Scope): Expression {
  return mapFields(parsed(part, parseExpression), (reference) => findField(reference, part, scope));
}

function resolveCondition(part: Part, scope: Scope): NonNullable<Locator['when']> {
  const resolve = (side: Expression): Expression => mapFields(side, (reference) => findField(reference, part, scope));
  const comparisons = parsed(part, parseCondition);
  return comparisons.map(({ operator, left, right }) => ({ operator, left: resolve(left), right: resolve(right) }));
}

function parsed<Result>({ text, at, rival }: Part, parse: (text: string) => Result): Result {
  if (rival !== undefined)
    throw new UnusableLocator(at, `its prose names both ${text} and ${rival} for one part of its triplet`);
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof NotationError)) throw error;
    throw new UnusableLocator(at, `${quoted(text)} is not understood: ${error.message}`);
  }
}

function findField({ field: name, first }: FieldReference, { at }: Part, { groups, subtypes }: Scope): FieldReference {
  const isMeant = ({ field, row }: PlacedField): boolean =>
    row.name.toUpperCase() === name.toUpperCase() && shareSubtype(field.subtypes, subtypes);
  for (const { section, fields } of groups.filter((group) => shareSubtype(group.subtypes, subtypes))) {
    const field = fields.find(isMeant)?.field;
    if (!field) continue;
    const isNumber = ['binary', 'signed'].includes(field.format) && field.length <= MAX_OPERAND_LENGTH;
    if (field.elements) throw new UnusableLocator(at, `${name} is an array`);
    if (!isNumber) throw new UnusableLocator(at, `${name} is no binary number of up to ${MAX_OPERAND_LENGTH} bytes`);
    return section === undefined ? { field: field.name } : { field: field.name, section, ...(first && { first }) };
  }
  const names = groups.flatMap(({ fields }) => fields.map(({ row }) => row.name));
  const hint = suggestion(name, names);
  throw new UnusableLocator(at, `its triplet names ${name}, which is no field of the header${hint && `.${hint}`}`);
}
