// Our errata were written for one edition of the manual. This fits each to the page or DDM at hand, so that it takes
// away nothing that another edition has, and names nothing that it lacks.
import { parseFormat, type Format } from '../../../runtime/core/format.js';
import { fitsFormat } from '../listed-values.js';
import { printFormat, type Field, type System, type View } from '../model.js';
import { conditionsOf, selectorOf, valuesMeeting } from '../selector.js';
import type { Erratum } from './schema.js';

type RequiredCases = Exclude<Erratum['required'], boolean | undefined>;

/** The most digits that an integer of 1, 2, 3 or 4 bytes has. */
const DIGITS_BY_BYTES = [3, 5, 8, 10];

/** Gives what suits `view` of one of our errata, if anything does. `ours` are all our errata for that view. */
export function fitToEdition<T extends Erratum>(erratum: T, view: View, ours: readonly Erratum[]): T | undefined {
  if (erratum.code !== undefined) return splitsText(erratum, view) ? erratum : undefined;
  if (erratum.field === undefined) return erratum;
  const field = view.fields.find(({ name }) => name === erratum.field);
  if (!field) return undefined;

  const selector = selectorOf(view);
  const fitted = {
    ...erratum,
    format: widerFormat(field.format, erratum.format),
    ...fitValues(erratum, field),
    patterns: onlyListed(erratum.patterns, field),
    takes: fitStatements(erratum, field, view),
    functions: selector && fitFunctions(erratum, field, selector, ours),
    required: fitRequired(erratum, field, selector),
  };
  return Object.fromEntries(Object.entries(fitted).filter(([, value]) => value !== undefined)) as T;
}

/** Our errata for codes part texts that a page runs together. An edition with other texts keeps them. */
function splitsText({ code, texts = [] }: Erratum, { errors }: View): boolean {
  return errors.some((error) => error.code === code && texts.every(({ text }) => error.text.includes(text)));
}

/** A field only ever grows, and keeps its type in TypeScript. */
function widerFormat(own: Format, wanted: string | undefined): string | undefined {
  const { type, length = 0 } = parseFormat(wanted ?? '') ?? {};
  const ownLength = own.length ?? 0;
  const isLikeOurs = (type === 'A' && 'AU'.includes(own.type)) || (type === 'N' && 'NP'.includes(own.type));
  if (isLikeOurs) return ownLength <= length && !own.decimals ? printFormat({ ...own, length }) : undefined;
  const digits = 'IB'.includes(own.type) ? DIGITS_BY_BYTES[ownLength - 1] : undefined;
  return type === 'N' && digits !== undefined && digits <= length ? wanted : undefined;
}

/**
 * Values that only extend a list must not become the whole list of a field that has none. Those of our errata that do
 * give a whole list say so with `"open": false`.
 */
function fitValues({ addValues = [], open }: Erratum, field: Field): Pick<Erratum, 'addValues' | 'open'> {
  const fitting = addValues.filter(({ value, systems }) => fitsFormat(field, value) && existsOn(field, systems));
  if (field.values.length > 0) return { addValues: unlessEmpty(fitting), open: undefined };
  const isWholeList = open === false && !field.open && fitting.length === addValues.length;
  return isWholeList ? { addValues: unlessEmpty(fitting), open } : { addValues: undefined, open: undefined };
}

function fitStatements({ takes = {} }: Erratum, field: Field, { statements }: View): Erratum['takes'] {
  const offered = Object.entries(takes).filter(([, statement]) => statements.includes(statement));
  return onlyListed(Object.fromEntries(offered), field);
}

/** Keeps the functions that this edition gives the field. If it gives it all, those that are new to us stay. */
function fitFunctions(
  { functions = [] }: Erratum,
  field: Field,
  selector: Field,
  ours: readonly Erratum[],
): string[] | undefined {
  const listed = functions.filter((name) => lists(selector, name));
  const dependsOnOtherField = field.relevant.some((condition) => condition.field !== selector.name);
  if (listed.length === 0 || dependsOnOtherField) return undefined;
  const implied = field.relevant.length === 0 ? newFunctions(selector, ours) : [];
  return [...new Set([...listed, ...valuesMeeting(selector, conditionsOf(field)), ...implied])];
}

/** Only an erratum with `takes` names all the functions of our edition. Without one, none is known to be new. */
function newFunctions(selector: Field, ours: readonly Erratum[]): string[] {
  const known = ours.find(({ takes }) => takes !== undefined)?.takes;
  if (!known) return [];
  return selector.values.map(({ value }) => value).filter((name) => !Object.hasOwn(known, name));
}

function fitRequired({ required }: Erratum, field: Field, selector: Field | undefined): Erratum['required'] {
  if (!required) return required;
  if (field.default !== undefined) return undefined;
  if (required === true) return true;
  const cases = required.flatMap((ourCase): RequiredCases => {
    if (!existsOn(field, ourCase.systems)) return [];
    if (!ourCase.functions) return [ourCase];
    const functions = ourCase.functions.filter((name) => selector !== undefined && lists(selector, name));
    return functions.length > 0 ? [{ ...ourCase, functions }] : [];
  });
  if (cases.length === 0) return undefined;
  return selector ? [...cases, ...furtherCases(field, selector, cases)] : cases;
}

/** Lists the cases in which this edition requires a field for functions that ours leave out. */
function furtherCases({ required }: Field, selector: Field, cases: RequiredCases): RequiredCases {
  const covered = cases.flatMap(({ functions = [] }) => functions);
  return required.flatMap(({ when, systems, proviso }) => {
    if (!when || proviso !== undefined) return [];
    const functions = valuesMeeting(selector, [when]).filter((name) => !covered.includes(name));
    return functions.length > 0 ? [{ functions, ...(systems && { systems }) }] : [];
  });
}

function onlyListed<T>(byValue: Record<string, T> | undefined, field: Field): Record<string, T> | undefined {
  const entries = Object.entries(byValue ?? {}).filter(([value]) => lists(field, value));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function lists({ values }: Field, wanted: string): boolean {
  return values.some(({ value }) => value === wanted);
}

function existsOn(field: Field, systems: readonly System[] = []): boolean {
  return field.systems.length === 0 || systems.every((system) => field.systems.includes(system));
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}
