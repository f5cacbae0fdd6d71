// Finds a field's values in its description: in tables, in lists and in sentences.
import type { Place } from '../../read/diagnostic.js';
import type { System, Value } from '../model.js';
import { cellsOf, type Line } from './lines.js';
import { systemsIn, systemsOfLabel } from './systems.js';
import { isValue, isValueHead, valueOf, ValueTable } from './value-table.js';

export interface Listing {
  values: Value[];
  /** The lines that are no part of a list of values. */
  prose: string[];
  /** The page says that the values combine, or are only examples. */
  open: boolean;
  /** Where values were announced but could not be read for certain. */
  unread: Place[];
}

/** "Possible values for z/OS:" at the end of a line, or "Possible values are A or B." */
const ANNOUNCEMENT =
  /(?<=^|[.!?)] )(?:The )?(?:possible|valid|allowed|permitted) (?:values?|options?)\b(?<scope>(?: for| in| on| under) [^.:]{1,60}?)?(?: are:?| is:?| ?:|\.?$) ?(?<list>[^]{0,1000}?)(?:\.(?= |$)|$)/i;
const LOOSE_ANNOUNCEMENT = /\b(?:values|options)\b[^.]{0,200}:$/i;
const OPEN =
  /\b(?:combin(?:ed|ations?|e)\b|(?:common|typical|some|example) (?:values|options)|(?:values|options) include|other values|any other value (?!is (?:an error|invalid|not|re))|among others)/i;
const EXAMPLES_FOLLOW = /\b(?:for example|such as|e\.g\.):?$/i;

/** In lines. */
const LONGEST_CELL = 12;

export function readValues(field: string, lines: readonly Line[], systems: readonly System[]): Listing {
  const listing: Listing = { values: [], prose: [], open: false, unread: [] };
  let table: { rows: ValueTable; at: Place } | undefined;
  let announced: { at: Place; systems: readonly System[]; found: number; firm: boolean } | undefined;
  let hasOtherTable = false;
  const close = (): void => {
    for (const value of table?.rows.values ?? []) listing.values.push(value);
    hasOtherTable &&= !table;
    const at = table?.rows.uncertain || table?.rows.values.length === 0 ? table.at : undefined;
    const unread = at ?? (!table && announced?.firm && announced.found === 0 ? announced.at : undefined);
    if (unread) listing.unread.push(unread);
    table = announced = undefined;
  };

  for (const [index, line] of lines.entries()) {
    if (isValueHead(line, field, announced !== undefined && !table)) {
      // A head that is repeated continues its table, for the same systems.
      table ??= { rows: new ValueTable(line, announced?.systems ?? systems), at: line.at };
      continue;
    }
    if (!table && announced?.found === 0 && isValue(cellsOf(line)?.[0]?.text ?? '')) {
      table = { rows: new ValueTable(undefined, announced.systems), at: line.at };
    }
    if (table?.rows.take(line, lines.slice(index + 1, index + 1 + LONGEST_CELL))) continue;
    const item = !table && announced ? listItem(line, announced.systems) : undefined;
    if (announced && item) {
      listing.values.push(item);
      announced.found++;
      continue;
    }
    if (announced?.found && !table && line.kind === 'item') {
      listing.unread.push(line.at);
      listing.prose.push(line.text);
      continue;
    }
    const last = listing.values.at(-1);
    const isWrapped = last?.explanation !== '' && line.tight && /^[a-z]/.test(line.text);
    if (announced?.found && last && !table && (isWrapped || line.inItem)) {
      last.explanation = `${last.explanation} ${line.text}`.trim();
      continue;
    }
    const label = systemsOfLabel(line.text);
    if (label && announced?.found === 0 && !table) {
      announced.systems = label;
      continue;
    }
    // A sentence may stand between "Possible values:" and its table.
    const found = announcement(line.text, systems);
    if (table || found || announced?.found) close();
    // A row with no table to belong to is a sign that one was ended too soon.
    if (listing.values.length > 0 && !hasOtherTable && isValueRow(line)) listing.unread = [line.at];
    hasOtherTable ||= line.kind === 'row' || (!found && line.text.endsWith(':'));
    if (found) {
      listing.values.push(...found.values);
      if (found.values.length === 0) announced = { at: line.at, systems: found.systems, found: 0, firm: found.firm };
    }
    listing.open ||= OPEN.test(line.text) || (EXAMPLES_FOLLOW.test(line.text) && listing.values.length === 0);
    const prose = found?.prose ?? line.text;
    if (prose !== '') listing.prose.push(prose);
  }
  close();
  return listing;
}

function isValueRow(line: Line): boolean {
  const first = cellsOf(line)?.[0]?.text ?? '';
  return isValue(first) && systemsIn(first).length === 0;
}

interface Announcement {
  /** Those named in the sentence itself. */
  values: Value[];
  systems: readonly System[];
  /** It is an error of the page if none follow. */
  firm: boolean;
  /** The line without it. */
  prose: string;
}

export function announcement(text: string, systems: readonly System[]): Announcement | undefined {
  const match = ANNOUNCEMENT.exec(text);
  if (!match) {
    const loose = LOOSE_ANNOUNCEMENT.exec(text.slice(-250))?.[0] ?? /^(?:For |On )?\S{3,10}:$/.exec(text)?.[0];
    const named = systemsIn(loose ?? '');
    if (loose === undefined || (named.length === 0 && !LOOSE_ANNOUNCEMENT.test(loose))) return undefined;
    return { values: [], systems: named.length > 0 ? named : systems, firm: false, prose: text };
  }
  const { scope = '', list = '' }: Partial<Record<string, string>> = match.groups ?? {};
  const named = systemsIn(scope);
  const own = named.length > 0 ? named : systems;
  const items = list
    .split(/,? (?:or|and) |, | ?\/ ?/)
    .map((item) => /^['"]?(\S+?)['"]?(?: (\(default\)))?$/i.exec(item));
  const isList = items.every((item) => item?.[1] !== undefined && isValue(item[1]));
  const without = `${text.slice(0, match.index)}${text.slice(match.index + match[0].length).trimStart()}`.trim();
  return {
    values: isList ? items.map((item) => valueOf(item?.[1] ?? '', item?.[2] ?? '', own)) : [],
    systems: own,
    firm: true,
    prose: isList || list === '' ? without : text,
  };
}

/** `NO`, `NO - explanation` or `NO (default)`. A copy from a browser has lost the bullets, so they are optional. */
function listItem({ text, kind }: Line, systems: readonly System[]): Value | undefined {
  const isItem = kind === 'item';
  if (isItem && /^[A-Z0-9-]+(?: [A-Z0-9][A-Z0-9-]*){1,3}$/.test(text)) return valueOf(text, '', systems);
  const [, value = '', separator, explanation = ''] = /^(\S+?)(?:( ?[:=] | [-–—] | (?=\()| )(.*))?$/.exec(text) ?? [];
  if (separator === undefined) return isItem || isValue(value) ? valueOf(value, '', systems) : undefined;
  const isSetOff = separator !== ' ' || explanation.startsWith('(') || (isItem && /^[A-Z]/.test(explanation));
  return isValue(value) && isSetOff && systemsIn(value).length === 0 ? valueOf(value, explanation, systems) : undefined;
}
