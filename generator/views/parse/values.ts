// Finds a field's values in its description: in tables, in lists and in sentences.
import type { Place } from '../../read/diagnostic.js';
import type { System, Value } from '../model.js';
import { cellsOf, type Line } from './lines.js';
import { systemsIn, systemsOfLabel } from './systems.js';
import { findAnnouncement } from './value-announcement.js';
import { isValueHead, ValueTable } from './value-table.js';
import { extendExplanation, isValue, makeValue } from './value-words.js';

export interface ValuesAndProse {
  values: Value[];
  /** The lines that are no part of a list of values. */
  prose: string[];
  /** The page says that the values combine, or are only examples. */
  open: boolean;
  /** Where values were announced but could not be read for certain. */
  unreadable: Place[];
}

/** An announcement whose values stand on the lines after it. */
interface PendingList {
  at: Place;
  systems: readonly System[];
  isExplicit: boolean;
  hasItems: boolean;
}

/** Words that say the field takes more than the listed values: "can be combined", "common values", "among others". */
const SAYS_OPEN =
  /\b(?:combin(?:ed|ations?|e)\b|(?:common|typical|some|example) (?:values|options)|(?:values|options) include|other values|any other value (?!is (?:an error|invalid|not|re))|among others)/i;
const EXAMPLES_FOLLOW = /\b(?:for example|such as|e\.g\.):?$/i;
/** A value of two to four words in capitals: "IN PROC". */
const MULTI_WORD_VALUE = /^[A-Z0-9-]+(?: [A-Z0-9][A-Z0-9-]*){1,3}$/;
/** "NO - explanation". The groups are the value, the separator and the explanation. */
const LIST_ITEM = /^(\S+?)(?:( ?[:=] | [-–—] | (?=\()| )(.*))?$/;

/** How many lines a table looks ahead for its next row. */
const MAX_CELL_LINES = 12;

export function readValues(field: string, lines: readonly Line[], systems: readonly System[]): ValuesAndProse {
  return new ValueReader(field, systems).read(lines);
}

class ValueReader {
  readonly #field: string;
  readonly #systems: readonly System[];
  readonly #result: ValuesAndProse = { values: [], prose: [], open: false, unreadable: [] };
  #table: { rows: ValueTable; at: Place } | undefined;
  #list: PendingList | undefined;
  /** A table of something other than values may have begun since the last table of values. */
  #mayBeInOtherTable = false;

  constructor(field: string, systems: readonly System[]) {
    this.#field = field;
    this.#systems = systems;
  }

  read(lines: readonly Line[]): ValuesAndProse {
    for (const [index, line] of lines.entries()) {
      if (this.#tryTableHead(line)) continue;
      this.#startTableWithoutHead(line);
      if (this.#table?.rows.tryAdd(line, lines.slice(index + 1, index + 1 + MAX_CELL_LINES))) continue;
      if (!this.#table && this.#list && this.#tryAddToList(line, this.#list)) continue;
      this.#addProse(line);
    }
    this.#endTableOrList();
    return this.#result;
  }

  #tryTableHead(line: Line): boolean {
    const isAnnounced = this.#list !== undefined && !this.#table;
    if (!isValueHead(line, this.#field, isAnnounced)) return false;
    // A head that is repeated continues its table, for the same systems.
    this.#table ??= { rows: new ValueTable(line, this.#list?.systems ?? this.#systems), at: line.at };
    return true;
  }

  /** Starts a table if a row of values follows an announcement. */
  #startTableWithoutHead(line: Line): void {
    if (this.#table || !this.#list || this.#list.hasItems) return;
    if (isValue(firstCellOf(line))) this.#table = { rows: new ValueTable(undefined, this.#list.systems), at: line.at };
  }

  #tryAddToList(line: Line, list: PendingList): boolean {
    const { values, prose, unreadable } = this.#result;
    const item = readListItem(line, list.systems);
    if (item) {
      values.push(item);
      list.hasItems = true;
      return true;
    }
    if (!list.hasItems) {
      const label = systemsOfLabel(line.text);
      if (label) list.systems = label;
      return label !== undefined;
    }
    if (line.kind === 'item') {
      unreadable.push(line.at);
      prose.push(line.text);
      return true;
    }
    const last = values.at(-1);
    if (!last || !continuesExplanation(line, last)) return false;
    extendExplanation(last, line.text);
    return true;
  }

  #addProse(line: Line): void {
    const result = this.#result;
    const announcement = findAnnouncement(line.text, this.#systems);
    // A list with no items yet stays open, because a sentence may stand between "Possible values:" and its table.
    if (this.#table || announcement || this.#list?.hasItems) this.#endTableOrList();
    // A row with no table to belong to is a sign that one was ended too soon.
    if (result.values.length > 0 && !this.#mayBeInOtherTable && isValueRow(line)) result.unreadable = [line.at];
    this.#mayBeInOtherTable ||= line.kind === 'row' || (!announcement && line.text.endsWith(':'));
    if (announcement) {
      const { values, systems, isExplicit } = announcement;
      result.values.push(...values);
      if (values.length === 0) this.#list = { at: line.at, systems, isExplicit, hasItems: false };
    }
    result.open ||= SAYS_OPEN.test(line.text) || (EXAMPLES_FOLLOW.test(line.text) && result.values.length === 0);
    const prose = announcement?.prose ?? line.text;
    if (prose !== '') result.prose.push(prose);
  }

  #endTableOrList(): void {
    const { values, unreadable } = this.#result;
    if (this.#table) {
      const { rows, at } = this.#table;
      for (const value of rows.values) values.push(value);
      if (rows.isAmbiguous || rows.values.length === 0) unreadable.push(at);
      this.#mayBeInOtherTable = false;
    } else if (this.#list?.isExplicit && !this.#list.hasItems) {
      unreadable.push(this.#list.at);
    }
    this.#table = undefined;
    this.#list = undefined;
  }
}

function firstCellOf(line: Line): string {
  return cellsOf(line)?.[0]?.text ?? '';
}

function isValueRow(line: Line): boolean {
  const first = firstCellOf(line);
  return isValue(first) && systemsIn(first).length === 0;
}

function continuesExplanation(line: Line, { explanation }: Value): boolean {
  const isWrapped = explanation !== '' && line.followsDirectly && /^[a-z]/.test(line.text);
  return isWrapped || line.continuesItem;
}

/**
 * Reads `NO`, `NO - explanation` or `NO (default)`. A copy from a browser has lost the bullets, so they are
 * optional.
 */
function readListItem({ text, kind }: Line, systems: readonly System[]): Value | undefined {
  const hasBullet = kind === 'item';
  if (hasBullet && MULTI_WORD_VALUE.test(text)) return makeValue(text, '', systems);
  const [, value = '', separator, explanation = ''] = LIST_ITEM.exec(text) ?? [];
  if (separator === undefined) return hasBullet || isValue(value) ? makeValue(value, '', systems) : undefined;
  if (!isValue(value) || systemsIn(value).length > 0) return undefined;
  // A space alone may be that of a sentence, so it needs a further sign that an explanation starts.
  const isSeparated = separator !== ' ' || explanation.startsWith('(') || (hasBullet && /^[A-Z]/.test(explanation));
  return isSeparated ? makeValue(value, explanation, systems) : undefined;
}
