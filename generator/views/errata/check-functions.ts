// Checks that a field's rules name only functions that the view has, and words the erratum that mends them.
import { suggestion } from '../../../runtime/core/wording.js';
import type { Condition, Field } from '../model.js';
import { nameMeantBy } from '../parse/name-meant.js';
import { isAlwaysRequired, namesUnknownValue, valuesMeeting } from '../selector.js';

/** A fault in a finished view, and the changes of the erratum that ends it. */
export interface Finding {
  message: string;
  changes: object;
  /** Absent: a warning. */
  severity?: 'note';
  /** What the erratum changes, if that is not the field. Empty: the view. */
  target?: string;
}

export function checkFunctions(field: Field, selector: Field): Finding[] {
  const enforced = field.required.filter(({ proviso }) => proviso === undefined).flatMap(({ when }) => when ?? []);
  const unenforced = field.required.filter(({ proviso }) => proviso !== undefined).flatMap(({ when }) => when ?? []);
  const inRules = unknownValues([...field.relevant, ...enforced], selector);
  const inProvisos = unknownValues(unenforced, selector);
  if (inRules.length === 0 && inProvisos.length === 0) return [];

  const isFaulty = (condition: Condition): boolean => namesUnknownValue(condition, selector);
  const changes = {
    ...(field.relevant.some(isFaulty) && { functions: mendedFunctions(field, selector) }),
    ...([...enforced, ...unenforced].some(isFaulty) && { required: mendedRequirements(field, selector) }),
  };
  const describe = (value: string): string =>
    `${field.name} names ${selector.name} ${value}, which the view does not have.${suggestion(value, namesOf(selector))}`;
  return [
    ...inRules.map((value) => ({ message: `${describe(value)} That rule restricts nothing.`, changes })),
    // A requirement that is not enforced does less harm when it is wrong.
    ...inProvisos.map((value): Finding => ({ message: describe(value), changes, severity: 'note' })),
  ];
}

function namesOf({ values }: Field): string[] {
  return values.map(({ value }) => value);
}

function unknownValues(conditions: readonly Condition[], selector: Field): string[] {
  const named = conditions.flatMap(({ field, values }) => (field === selector.name ? values : []));
  return [...new Set(named)].filter((value) => !selector.values.some((it) => it.value === value));
}

/** The functions that meet a condition once its typing errors are mended. `undefined` if that cannot be told. */
function functionsMeantBy(condition: Condition, selector: Field): string[] | undefined {
  const known = namesOf(selector);
  const values = condition.values.map((value) =>
    known.includes(value) ? value : (nameMeantBy(value, known) ?? value),
  );
  const mended = { ...condition, values };
  if (mended.field !== selector.name || namesUnknownValue(mended, selector)) return undefined;
  return valuesMeeting(selector, [mended]);
}

/** The functions that require a field take it too. */
function mendedFunctions({ relevant, required }: Field, selector: Field): string[] {
  const taking = relevant.map((condition) => functionsMeantBy(condition, selector));
  if (taking.includes(undefined)) return [];
  const requiring = required.map(({ when }) => when && functionsMeantBy(when, selector));
  return [...new Set([...taking, ...requiring].flatMap((functions) => functions ?? []))];
}

function mendedRequirements(field: Field, selector: Field): boolean | object[] {
  if (isAlwaysRequired(field)) return true;
  const cases = field.required.flatMap(({ when, systems, proviso }) => {
    const functions = when && functionsMeantBy(when, selector);
    return proviso !== undefined || (when && !functions?.length) ? [] : [{ functions, systems }];
  });
  return cases.length > 0 ? cases : false;
}
