// What a locator depends on, and whether its section has to be walked.
import { fieldsIn } from './expression.js';
import type { Expression, FieldReference, Locator, Section } from './model.js';

/** The fields that a locator names. */
export function referencesOf(locator: Locator): FieldReference[] {
  const compared = (locator.when ?? []).flatMap(({ left, right }) => [left, right]);
  const parts = 'offset' in locator ? [locator.offset, locator.length, locator.count, locator.size, locator.next] : [];
  return [...compared, ...parts].filter(isExpression).flatMap(fieldsIn);
}

function isExpression(part: Expression | 'rest' | undefined): part is Expression {
  return part !== undefined && part !== 'rest';
}

/** The section for whose occurrences a locator is worked out. */
export function holderOf(locator: Locator): string | undefined {
  if ('among' in locator) return locator.among;
  return 'each' in locator ? locator.each : undefined;
}

/** The other sections that must be found first. */
export function sectionsNamedBy({ name, locators }: Section): string[] {
  const names = locators.flatMap((it) => [holderOf(it), ...referencesOf(it).map(({ section }) => section)]);
  return names.filter((other): other is string => other !== undefined && other !== name);
}

/** Whether an occurrence can be found only from the one before it. */
export function isChain(locator: Locator, { name, once }: Section): boolean {
  if (!('offset' in locator)) return false;
  if (locator.size !== undefined || locator.next !== undefined) return true;
  const hasOwnLength = referencesOf(locator).some(({ section }) => section === name);
  return hasOwnLength && !once && locator.count !== 1;
}

/** How many sections come before the first that is walked, or that such a section needs. */
export function countBeforeChains(sections: readonly Section[]): number {
  const walked = sections.filter((section) =>
    section.locators.some((locator) => isChain(locator, section) || holderOf(locator) !== undefined),
  );
  const names = new Set(walked.flatMap((section) => [section.name, ...sectionsNamedBy(section)]));
  const first = sections.findIndex(({ name }) => names.has(name));
  return first < 0 ? sections.length : first;
}

/** The repeating section for each of whose occurrences a repeating one is found. Its index joins the two. */
export function indexedHolder<Item extends Section>(
  { once, locators }: Section,
  sections: readonly Item[],
): Item | undefined {
  const [locator] = locators;
  const name = !once && locator && 'each' in locator ? locator.each : undefined;
  return sections.find((section) => section.name === name && !section.once);
}
