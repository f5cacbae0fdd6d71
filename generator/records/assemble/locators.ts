// Parses what locates a section, and finds the fields that it names.
import { listed, quoted, suggestion } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { DraftLocator, DraftTable } from '../draft.js';
import { mapFields, NotationError, parseCondition, parseExpression } from '../expression.js';
import type { Expression, FieldReference, Locator } from '../model.js';
import { shareSubtype, type PlacedField } from './fields.js';

const MAX_OPERAND_LENGTH = 4;

/** Fields that a locator may name. With no `section`, they are the header's. */
export interface FieldGroup {
  section?: string;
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
 * `known` has the header and the earlier sections. Only the length may name one of the section's `own` fields.
 *
 * @throws {UnusableLocator}
 */
export function resolveLocator(
  { when, triplet, offset, length, number }: DraftLocator,
  { subtypes, at }: DraftTable,
  known: readonly FieldGroup[],
  own: FieldGroup,
): Locator {
  const scope = { groups: known, subtypes };
  const applies = { ...(subtypes && { subtypes }), ...(when && { when: resolveCondition(when, scope) }) };
  if (triplet) {
    const position = parsed(triplet, parseExpression);
    if (typeof position !== 'number') throw new UnusableLocator(triplet.at, '"Triplet" takes an offset, such as 28');
    if (offset ?? length ?? number) throw new UnusableLocator(triplet.at, '"Triplet" stands beside what it replaces');
    return { ...applies, triplet: position };
  }
  if (!offset || !length || !number) {
    const missing = Object.entries({ Offset: offset, Length: length, Number: number }).filter(([, part]) => !part);
    throw new UnusableLocator(at, `its triplet lacks ${listed(missing.map(([word]) => word))}`);
  }
  const withOwn = { groups: known.toSpliced(1, 0, own), subtypes };
  return {
    ...applies,
    offset: resolveExpression(offset, scope),
    length: /^rest$/i.test(length.text) ? 'rest' : resolveExpression(length, withOwn),
    count: resolveExpression(number, scope),
  };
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

function findField({ field: name }: FieldReference, { at }: Part, { groups, subtypes }: Scope): FieldReference {
  const isMeant = ({ field, row }: PlacedField): boolean =>
    row.name.toUpperCase() === name.toUpperCase() && shareSubtype(field.subtypes, subtypes);
  for (const { section, fields } of groups.filter((group) => shareSubtype(group.subtypes, subtypes))) {
    const field = fields.find(isMeant)?.field;
    if (!field) continue;
    const isNumber = ['binary', 'signed'].includes(field.format) && field.length <= MAX_OPERAND_LENGTH;
    if (field.elements) throw new UnusableLocator(at, `${name} is an array`);
    if (!isNumber) throw new UnusableLocator(at, `${name} is no binary number of up to ${MAX_OPERAND_LENGTH} bytes`);
    return section === undefined ? { field: field.name } : { field: field.name, section };
  }
  const names = groups.flatMap(({ fields }) => fields.map(({ row }) => row.name));
  const hint = suggestion(name, names);
  throw new UnusableLocator(at, `its triplet names ${name}, which is no field of the header${hint && `.${hint}`}`);
}
