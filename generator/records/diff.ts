// Lists what changed between two editions of layouts. Descriptions are not compared.
import { printExpression } from './expression.js';
import type { Layout, RecordField, Section } from './model.js';
import { describeLocator } from './wording.js';

/** The same shape as a view's difference, with `SMF 30` in place of the view's name. */
interface LayoutDifference {
  view: string;
  target: string;
  change: string;
  breaking: boolean;
}

type Change = Omit<LayoutDifference, 'view'>;

/** A change breaks a caller if a property goes, or if it may hold another value for the same record. */
export function compareLayouts(old: readonly Layout[], now: readonly Layout[]): LayoutDifference[] {
  const byType = (layouts: readonly Layout[]): Map<number, Layout> =>
    new Map(layouts.flatMap((layout) => layout.types.map((type) => [type, layout] as const)));
  const pairs = pairUp(byType(old), byType(now)).sort(([first], [second]) => first - second);
  return pairs.flatMap(([type, before, after]) => {
    const changes = before && after ? compareLayout(before, after) : [addedOrRemoved('', 'record type', after)];
    return changes.map((change) => ({ view: `SMF ${type}`, ...change }));
  });
}

function compareLayout(old: Layout, now: Layout): Change[] {
  const endOf = ({ end }: Layout): string => (end === undefined ? 'rest' : printExpression(end));
  const sections = pairUp(byName(old.sections), byName(now.sections));
  return [
    ...changed('', "the header's length", endOf(old), endOf(now)),
    ...compareFields('', old.fields, now.fields),
    ...sections.flatMap(([name, before, after]) =>
      before && after ? compareSection(before, after) : [addedOrRemoved(name, 'section', after)],
    ),
  ];
}

function compareSection(old: Section, now: Section): Change[] {
  const occurs = ({ once }: Section): string => (once ? 'once' : 'repeatedly');
  const place = ({ locators }: Section): string => `(${locators.map(describeLocator).join('; ')})`;
  return [
    ...changed(old.name, 'occurrence', occurs(old), occurs(now)),
    ...changed(old.name, 'place', place(old), place(now)),
    ...compareFields(`${old.name}.`, old.fields, now.fields),
  ];
}

function compareFields(prefix: string, old: readonly RecordField[], now: readonly RecordField[]): Change[] {
  return pairUp(byName(old), byName(now)).flatMap(([name, before, after]) => {
    const target = prefix + name;
    if (!before || !after) return [addedOrRemoved(target, 'field', after)];
    const lengthOf = ({ length, variable }: RecordField): number | string => (variable ? 'variable' : length);
    const subtypesOf = ({ subtypes }: RecordField): string => subtypes?.join(', ') ?? 'all';
    return [
      ...changed(target, 'offset', before.offset, after.offset),
      ...changed(target, 'length', lengthOf(before), lengthOf(after)),
      ...changed(target, 'format', before.format, after.format),
      ...changed(target, 'elements', before.elements ?? 1, after.elements ?? 1),
      ...changed(target, 'subtypes', subtypesOf(before), subtypesOf(after)),
    ];
  });
}

function changed(target: string, what: string, before: string | number, after: string | number): Change[] {
  return before === after ? [] : [{ target, change: `${what} changed from ${before} to ${after}`, breaking: true }];
}

function addedOrRemoved(target: string, what: string, now: object | undefined): Change {
  return { target, change: `${what} ${now ? 'added' : 'removed'}`, breaking: !now };
}

function byName<Item extends { name: string }>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [item.name, item]));
}

function pairUp<Key, Item>(old: Map<Key, Item>, now: Map<Key, Item>): [Key, Item | undefined, Item | undefined][] {
  return [...new Set([...old.keys(), ...now.keys()])].map((key) => [key, old.get(key), now.get(key)]);
}
