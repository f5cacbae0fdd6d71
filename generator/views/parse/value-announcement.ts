import type { System, Value } from '../model.js';
import { systemsIn } from './systems.js';
import { isValue, makeValue } from './value-words.js';

/** A phrase such as "Possible values:", which introduces a field's values. */
export interface Announcement {
  /** The values that the sentence itself names. */
  values: Value[];
  systems: readonly System[];
  /** It promises values, so the page is at fault if none follow. */
  isExplicit: boolean;
  /** What remains of the line for the field's description. */
  prose: string;
}

/** "Possible values for z/OS:" at the end of a line, or "Possible values are A or B." */
const ANNOUNCEMENT =
  /(?<=^|[.!?)] )(?:The )?(?:possible|valid|allowed|permitted) (?:values?|options?)\b(?<scope>(?: for| in| on| under) [^.:]{1,60}?)?(?: are:?| is:?| ?:|\.?$) ?(?<list>[^]{0,1000}?)(?:\.(?= |$)|$)/i;
/** "It takes the following values:" */
const LOOSE_ANNOUNCEMENT = /\b(?:values|options)\b[^.]{0,200}:$/i;
/** A line that may be only a system's name: "For z/OS:". */
const SHORT_LABEL = /^(?:For |On )?\S{3,10}:$/;
const LIST_SEPARATOR = /,? (?:or|and) |, | ?\/ ?/;
/** One value in a sentence: `'FAST'` or `SLOW (default)`. */
const LISTED_VALUE = /^['"]?(\S+?)['"]?(?: (\(default\)))?$/i;

/** Finds the announcement in a line. It is for `systems`, unless it names others. */
export function findAnnouncement(text: string, systems: readonly System[]): Announcement | undefined {
  const match = ANNOUNCEMENT.exec(text);
  if (!match) return findLooseAnnouncement(text, systems);
  const { scope = '', list = '' }: Partial<Record<string, string>> = match.groups ?? {};
  const named = systemsIn(scope);
  const valueSystems = named.length > 0 ? named : systems;
  const values = readList(list, valueSystems);
  const before = text.slice(0, match.index);
  const after = text.slice(match.index + match[0].length).trimStart();
  const isUnderstood = values !== undefined || list === '';
  const prose = isUnderstood ? `${before}${after}`.trim() : text;
  return { values: values ?? [], systems: valueSystems, isExplicit: true, prose };
}

function findLooseAnnouncement(text: string, systems: readonly System[]): Announcement | undefined {
  const phrase = LOOSE_ANNOUNCEMENT.exec(text.slice(-250))?.[0] ?? SHORT_LABEL.exec(text)?.[0];
  if (phrase === undefined) return undefined;
  const named = systemsIn(phrase);
  if (named.length === 0 && !LOOSE_ANNOUNCEMENT.test(phrase)) return undefined;
  return { values: [], systems: named.length > 0 ? named : systems, isExplicit: false, prose: text };
}

/** Reads "A, B or C". It returns `undefined` if any item is not a value. */
function readList(list: string, systems: readonly System[]): Value[] | undefined {
  const items = list.split(LIST_SEPARATOR).map((item) => {
    const [, spelling = '', explanation = ''] = LISTED_VALUE.exec(item) ?? [];
    return { spelling, explanation };
  });
  if (!items.every(({ spelling }) => isValue(spelling))) return undefined;
  return items.map(({ spelling, explanation }) => makeValue(spelling, explanation, systems));
}
