// Gathers a field's values and its default from all texts about it.
import { listed } from '../../../../runtime/core/wording.js';
import type { Place } from '../../../read/diagnostic.js';
import type { Field, System, Value, View } from '../../model.js';
import type { ScopedRow } from '../field-table.js';
import { clausesOf, type FieldText } from '../field-text.js';
import type { Reporter } from '../reporter.js';
import { spareRoomForLetters } from './letters.js';
import type { NamedList } from './named-lists.js';
import { leavesListOpen } from './open-list.js';
import { union } from '../systems.js';
import { isDefault, reportMistypedExplanation, withSystems } from './explanation.js';
import { makeValue } from './words.js';

type ValueFacts = Pick<Field, 'values' | 'open' | 'default'>;

export function valuesOf(
  { name, at, sharedValues }: ScopedRow,
  { format, systems }: Pick<Field, 'format' | 'systems'>,
  texts: readonly FieldText[],
  reporter: Reporter,
): ValueFacts {
  const values = mergeValues(texts.flatMap((text) => valuesIn(name, text, systems, reporter)));
  if (values.length === 0) values.push(...sharedValues.map((value) => ({ value, explanation: '', systems })));

  const unreadable = texts.flatMap((text) => text.unreadable.slice(0, 1));
  for (const place of unreadable) reportUnreadable(name, place, values.length, reporter);
  const namedList = texts.find((text) => text.namedList)?.namedList;
  if (namedList && values.length === 0 && unreadable.length === 0) reportNamedList(name, namedList, reporter);
  const isOpen =
    unreadable.length > 0 ||
    (values.length > 0 && texts.some((text) => leavesListOpen(text, values))) ||
    spareRoomForLetters({ values, format }) === 0;

  const defaults = [...new Set([...texts.flatMap(defaultsIn), ...values.filter(isDefault).map(({ value }) => value)])];
  if (defaults.length > 1) {
    const place = texts.find(({ isRemark }) => !isRemark)?.sentences[0]?.at ?? at;
    const message = `${name} has the defaults ${listed(defaults)}; using the first.`;
    reporter.warnUnlessCorrected(place, name, 'default', message, { default: defaults[0] });
  }
  return {
    values,
    ...(isOpen && values.length > 0 && { open: true }),
    ...(defaults[0] !== undefined && { default: defaults[0] }),
  };
}

function valuesIn(field: string, text: FieldText, fieldSystems: readonly System[], reporter: Reporter): Value[] {
  const systems = text.systems.length > 0 ? text.systems : fieldSystems;
  return text.lists.flatMap(({ values, at }) => {
    for (const value of values) reportMistypedExplanation(field, value, at, reporter);
    return values.map((value) => withSystems(value, systems, at));
  });
}

function reportUnreadable(field: string, at: Place, valueCount: number, reporter: Reporter): void {
  const cause = valueCount === 0 ? 'none were found' : 'not all of them could be read for certain';
  const message = `Possible values of ${field} are announced, but ${cause}; taking any value.`;
  reporter.warnUnlessCorrected(at, field, 'values', message, { open: true });
}

function reportNamedList(field: string, { at, spellings }: NamedList, reporter: Reporter): void {
  const message = `This list may hold the values of ${field}, but was not read as such; taking any value.`;
  const addValues = spellings.map((spelling) => ({ value: makeValue(spelling, '', []).value }));
  const mattersIn = ({ fields }: View): boolean => fields.some(({ name }) => name === field);
  reporter.noteUnlessCorrected(at, { field, aspect: 'values', message, changes: { addValues }, mattersIn });
}

/** The model has one default for all systems, so a default under a label such as "z/OS:" is left to the service. */
function defaultsIn({ sentences }: FieldText): string[] {
  return sentences.flatMap((sentence) => {
    const defaults = clausesOf(sentence).flatMap((clause) => (clause.kind === 'default' ? clause.value : []));
    if (defaults.length === 0 || sentence.systems.length === 0) return defaults;
    sentence.overruled = 'a default for some systems is left to the service';
    return [];
  });
}

/** Merges the values that are listed once for each system. */
function mergeValues(values: readonly Value[]): Value[] {
  const merged = new Map<string, Value>();
  for (const value of values) {
    const known = merged.get(value.value);
    if (known) {
      const explanation = known.explanation || value.explanation;
      merged.set(value.value, { ...known, explanation, systems: union(known.systems, value.systems) });
    } else {
      merged.set(value.value, value);
    }
  }
  return [...merged.values()];
}
