// Separates a field's tables and lists of values from the prose around them.
import type { Place } from '../../../read/diagnostic.js';
import type { System, Value } from '../../model.js';
import { OPENER } from '../../prose/sentences.js';
import { asProse, cellsOf, type Line } from '../../../read/lines.js';
import { systemsIn, systemsOfLabel } from '../systems.js';
import { findAnnouncement, linesOfListsInSentences } from './announcement.js';
import { endsAnnouncingFunctions, findNamedList, type NamedList } from './named-lists.js';
import { isValueHead, ValueTable } from './table.js';
import { extendExplanation, isValue, makeValue } from './words.js';

/** Lines of prose, and the table or list of values that follows them, if one does. */
export interface Passage {
  prose: Line[];
  values: Value[];
  /** Where the values begin. */
  valuesAt?: Place;
}

export interface Passages {
  passages: Passage[];
  /** Where values could not be read for certain. */
  unreadable: Place[];
  /** A list that may hold the values, and was taken as prose. */
  namedList?: NamedList;
}

/** An announcement whose values stand on the lines after it. */
interface PendingList {
  systems: readonly System[];
  hasItems: boolean;
  /** A bullet before the first value that could not be read as one. */
  skippedItem?: Place;
}

/** A value of two to four words in capitals, such as "IN PROC", and perhaps its explanation. */
const MULTI_WORD_VALUE = /^([A-Z0-9-]+(?: [A-Z0-9][A-Z0-9-]*){1,3})(?:(?: [-–—]|:) (.*))?$/;
const RANGE = /^\d+ - \d+$/;
/** "NO - explanation". The groups are the value, the separator and the explanation. */
const LIST_ITEM = /^(\S+?)(?:( ?[:=] | [-–—] | (?=\()| )(.*))?$/;
/** "ADD Puts one there." */
const SPACED_ROW = /^[A-Z][A-Z0-9-]* [A-Z]/;

/** How many lines a table looks ahead for its next row. */
const MAX_CELL_LINES = 12;
/** How many lines an announcement may be wrapped over. */
const MAX_ANNOUNCEMENT_LINES = 6;

/** A value's systems are empty, unless a label, a column or an announcement names some. */
export function splitIntoPassages(field: string, lines: readonly Line[]): Passages {
  const plain = new ValueReader(field, false).read(lines);
  const namedList = findNamedList(field, lines);
  if (!namedList || holdsAll(plain, namedList)) return plain;
  // A function that was missed would be refused, so their list counts only if all of it can be read.
  const withFunctions = field === 'FUNCTION' ? new ValueReader(field, true).read(lines) : undefined;
  return withFunctions && holdsAll(withFunctions, namedList) && withFunctions.unreadable.length === 0
    ? withFunctions
    : { ...plain, namedList };
}

function holdsAll({ passages }: Passages, { spellings }: NamedList): boolean {
  const found = new Set(passages.flatMap(({ values }) => values.map(({ value }) => value)));
  return spellings.every((spelling) => found.has(makeValue(spelling, '', []).value));
}

class ValueReader {
  readonly #field: string;
  /** "Possible functions are:" counts as an announcement too. */
  readonly #takesFunctions: boolean;
  #passage: Passage = { prose: [], values: [] };
  readonly #passages = [this.#passage];
  readonly #unreadable: Place[] = [];
  #table: ValueTable | undefined;
  #list: PendingList | undefined;
  /** A table of something other than values may have begun since the last table of values. */
  #mayBeInOtherTable = false;

  constructor(field: string, takesFunctions: boolean) {
    this.#field = field;
    this.#takesFunctions = takesFunctions;
  }

  read(lines: readonly Line[]): Passages {
    const inSentences = linesOfListsInSentences(this.#field, lines);
    for (const [index, line] of lines.entries()) {
      if (this.#tryTableHead(line)) continue;
      this.#startTableWithoutHead(line);
      if (this.#table?.tryAdd(line, lines.slice(index + 1, index + 1 + MAX_CELL_LINES))) continue;
      const mayBeItem = !this.#table && !inSentences.has(line);
      if (mayBeItem && this.#list && this.#tryAddToList(line, this.#list)) continue;
      this.#addProse(line, inSentences.has(line));
    }
    this.#endValues();
    return { passages: this.#passages, unreadable: this.#unreadable };
  }

  #tryTableHead(line: Line): boolean {
    const isAnnounced = this.#list !== undefined && !this.#table;
    if (!isValueHead(line, this.#field, isAnnounced)) return false;
    // A head that is repeated continues its table, for the same systems.
    this.#table ??= new ValueTable(line, this.#list?.systems ?? []);
    this.#passage.valuesAt ??= line.at;
    return true;
  }

  /** Starts a table if a row of values follows an announcement. */
  #startTableWithoutHead(line: Line): void {
    if (this.#table || !this.#list || this.#list.hasItems) return;
    const isSpaced = this.#takesFunctions && line.kind === 'text' && SPACED_ROW.test(line.text);
    if (!isSpaced && !isValue(firstCellOf(line))) return;
    this.#table = new ValueTable(isSpaced ? asProse(line, 'Value Explanation') : undefined, this.#list.systems);
    this.#passage.valuesAt = line.at;
  }

  #tryAddToList(line: Line, list: PendingList): boolean {
    const { values } = this.#passage;
    const item = readListItem(line, list.systems);
    if (item) {
      values.push(item);
      this.#passage.valuesAt ??= line.at;
      if (list.skippedItem && !list.hasItems) this.#unreadable.push(list.skippedItem);
      list.hasItems = true;
      return true;
    }
    if (!list.hasItems) {
      const label = systemsOfLabel(line.text);
      if (label) list.systems = label;
      else if (line.kind === 'item') list.skippedItem ??= line.at;
      // After a sentence, the label may as well be that of the prose under it.
      return label !== undefined && !this.#passage.prose.at(-1)?.text.endsWith('.');
    }
    if (line.kind === 'item') {
      this.#unreadable.push(line.at);
      this.#passage.prose.push(line);
      return true;
    }
    const last = values.at(-1);
    if (!last || !continuesExplanation(line, last)) return false;
    extendExplanation(last, line.text);
    return true;
  }

  #addProse(line: Line, holdsValues: boolean): void {
    // A list with no items yet stays open, because a sentence may stand between "Possible values:" and its table.
    if (this.#table || this.#list?.hasItems) this.#endValues();
    const { prose } = this.#passage;
    prose.push(line);
    const ofFunctions =
      this.#takesFunctions && endsAnnouncingFunctions(prose)
        ? systemsIn(line.text.split('. ').at(-1) ?? '')
        : undefined;
    const systems = findAnnouncement(this.#field, prose.slice(-MAX_ANNOUNCEMENT_LINES)) ?? ofFunctions;
    if (holdsValues) this.#list = undefined;
    else if (systems) this.#list = { ...this.#list, systems, hasItems: false };

    // A value with no table or list to belong to is a sign that one was ended too soon.
    const followsValues = this.#passages.length > 1 && !this.#mayBeInOtherTable;
    if (followsValues && !holdsValues && isStrayValue(line)) this.#unreadable.push(line.at);
    this.#mayBeInOtherTable ||= line.kind === 'row' || (!systems && line.text.endsWith(':'));
  }

  #endValues(): void {
    const passage = this.#passage;
    if (this.#table) {
      for (const value of this.#table.values) passage.values.push(value);
      const isUncertain = this.#table.isAmbiguous || this.#table.values.length === 0;
      if (isUncertain && passage.valuesAt) this.#unreadable.push(passage.valuesAt);
      this.#mayBeInOtherTable = false;
    }
    this.#table = undefined;
    this.#list = undefined;
    this.#passage = { prose: [], values: [] };
    this.#passages.push(this.#passage);
  }
}

function firstCellOf(line: Line): string {
  return cellsOf(line)?.[0]?.text ?? '';
}

/** Whether a line is a row that begins with a value, or a paragraph that is one word in capitals. */
function isStrayValue(line: Line): boolean {
  const isLoneWord = !line.followsDirectly && line.kind !== 'heading' && /^[A-Z][A-Z0-9-]*$/.test(line.text);
  const first = isLoneWord ? line.text : firstCellOf(line);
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
  if (OPENER.test(text)) return undefined;
  if (RANGE.test(text)) return makeValue(text, '', systems);
  const [, words, wordsExplanation = ''] = (hasBullet ? MULTI_WORD_VALUE.exec(text) : null) ?? [];
  if (words !== undefined) return makeValue(words, wordsExplanation, systems);
  const [, value = '', separator, explanation = ''] = LIST_ITEM.exec(text) ?? [];
  if (separator === undefined) return hasBullet || isValue(value) ? makeValue(value, '', systems) : undefined;
  if (!isValue(value) || systemsIn(value).length > 0) return undefined;
  // A space alone may be that of a sentence, so it needs a further sign that an explanation starts.
  const isSeparated = separator !== ' ' || explanation.startsWith('(') || (hasBullet && /^[A-Z]/.test(explanation));
  return isSeparated ? makeValue(value, explanation, systems) : undefined;
}
