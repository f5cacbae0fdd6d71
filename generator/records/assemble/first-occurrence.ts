// Finds a locator that takes a field from a section that repeats, and so sees only the first of its occurrences.
import { isDeepStrictEqual } from 'node:util';
import { fieldsIn } from '../expression.js';
import { holderOf, referencesOf } from '../locator.js';
import type { Comparison, Locator, Section } from '../model.js';

interface Doubt {
  problem: string;
  /** The erratum that is most likely meant. */
  change: object;
}

/** A slight doubt is a test such as `COUNT > 0`, which asks only whether the record has the section at all. */
export function doubtFirstOccurrence(
  section: Section,
  earlier: readonly Section[],
): (Doubt & { isSlight: boolean }) | undefined {
  const decisive = section.locators.map((it) => ({
    ...it,
    when: (it.when ?? []).filter((test) => !isPresenceTest(test)),
  }));
  const grave = firstDoubt(section, decisive, earlier);
  const doubt = grave ?? firstDoubt(section, section.locators, earlier);
  return doubt && { ...doubt, isSlight: !grave };
}

function isPresenceTest({ operator, right }: Comparison): boolean {
  return right === 0 && (operator === '>' || operator === '<>');
}

function firstDoubt(section: Section, locators: readonly Locator[], earlier: readonly Section[]): Doubt | undefined {
  for (const locator of locators) {
    for (const { field, section: name, first } of referencesOf(locator)) {
      const source = earlier.find((it) => it.name === name);
      if (!source || first || source.once || name === section.name || name === holderOf(locator)) continue;
      const problem = `The section ${section.name} uses ${field} of the first ${source.name} section alone, though a record may have several.`;
      const remedy = remedyFor(locator, source, section);
      return {
        problem: `${problem} ${remedy.problem} If the first is meant, write "first ${field}".`,
        change: remedy.change,
      };
    }
  }
  return undefined;
}

function remedyFor(locator: Locator, source: Section, { once, locators }: Section): Doubt {
  const { name } = source;
  const otherwise = `or else that ${name} appears only once.`;
  if ('offset' in locator && locator.each === undefined) {
    if (fieldsIn(locator.offset).some(({ section }) => section === name)) {
      return { problem: `Say "Each: ${name}", ${otherwise}`, change: { locate: { each: name }, once: false } };
    }
    const beginsThere = source.locators.some((it) => 'offset' in it && isDeepStrictEqual(it.offset, locator.offset));
    if (beginsThere && locator.when?.length && locators.length === 1) {
      return { problem: `Say "Among: ${name}", ${otherwise}`, change: { locate: { among: name }, once } };
    }
  }
  const problem = `Say that ${name} appears only once, or else use "Each" or "Among".`;
  return { problem, change: { section: name, subtype: undefined, once: true } };
}
