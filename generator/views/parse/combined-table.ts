// Reads the layout that has one table for the fields and their descriptions. Its columns are the name, then the format
// with the marks D and M/n, then the description. The last two cells go on in further rows or lines.
import { quoted } from '../../../runtime/core/wording.js';
import type { Description } from './descriptions.js';
import type { FieldRow } from './field-table.js';
import { asProse, cellIn, cellsOf, NAME, type Line } from '../../read/lines.js';
import { FORMAT_LIKE, MULTIPLE, parseMultiple, readFormat } from './notation.js';
import type { Section } from './outline.js';
import { WRITE_WHOLE_ROW, type Reporter } from './reporter.js';

/** "VOLUME (A6) D Its serial." The groups are the name, the format and the rest. */
const ENTRY = new RegExp(String.raw`^(${NAME}) (\( ?${FORMAT_LIKE} ?\))(?: (.*))?$`);
/** A mark at the start of a text: D for a descriptor, or M/7 or M for a multiple field. */
const MARK = new RegExp(String.raw`^(?:D|${MULTIPLE}|M)(?=[ ,\n]|$)[ ,\n]*`);
/** What is left of a head whose middle cell was broken across lines. */
const REST_OF_HEAD = /^(?:(?:Length|Desc|Mu|Description)\b[ /]*)+$/i;
const ANNOUNCES_VALUES = /\b(?:values|options)(?: are)?(?: as follows)?:$/i;

interface Entry {
  row: FieldRow;
  description: Description;
}

export function readCombinedTable({ lines }: Section, reporter: Reporter): Entry[] {
  const entries: Entry[] = [];
  for (const line of lines) {
    const last = entries.at(-1);
    const [, name, format = '', rest = ''] = ENTRY.exec(line.text) ?? [];
    if (name !== undefined) {
      const entry = newEntry(line, name, format, reporter);
      addCells(entry, line, cellsAfterFormat(line, format) ?? splitOffMarks(rest));
      entries.push(entry);
    } else if (last && !hasLostFormat(line)) {
      addCells(last, line, cellsOfFurtherRow(line, last));
    } else if (!REST_OF_HEAD.test(line.text)) {
      const remedy = reporter.tableRemedy(WRITE_WHOLE_ROW);
      reporter.error(
        line.at,
        `${quoted(line.text)} is no row of this table: it needs a name and a format such as (A8). ${remedy}`,
      );
    }
  }
  return entries;
}

function newEntry(line: Line, name: string, formatText: string, reporter: Reporter): Entry {
  const formatCell = cellIn(line, formatText);
  const format = readFormat(formatCell, name, reporter);
  const { at } = formatCell;
  return {
    row: { name, at, format, isDynamic: false, occurrences: 1, descriptor: false, remarks: [], footnoteMark: '' },
    description: { name, at: line.at, formatAt: at, format, occurrences: undefined, systems: [], lines: [] },
  };
}

/** Whether a row has a name in the first of three cells, but no format that can be read. */
function hasLostFormat({ cells }: Line): boolean {
  const [first, second] = cells;
  if (!first || !second || first.text === '' || MARK.test(first.text)) return false;
  return cells.length > 2 || /^\(\w+\)/.test(second.text);
}

interface MarksAndText {
  marks: string;
  text: string;
}

function cellsAfterFormat(line: Line, format: string): MarksAndText | undefined {
  const [, second, ...others] = cellsOf(line) ?? [];
  if (!second) return undefined;
  return { marks: second.text.slice(format.length).trim(), text: others.map(({ text }) => text).join('\n') };
}

function cellsOfFurtherRow(line: Line, { row, description }: Entry): MarksAndText {
  const texts = line.cells.map(({ text }) => text).filter(Boolean);
  const [first = ''] = texts;
  if (line.kind === 'row' && splitOffMarks(first).text === '') return { marks: first, text: texts.slice(1).join('\n') };
  if (line.kind === 'row') return { marks: '', text: texts.join(' ') };
  // With no cell borders, a D is a mark only on the lines right under the format.
  const isUnderFormat = line.at.line <= row.at.line + 2 && !description.lines.some(({ kind }) => kind === 'row');
  return isUnderFormat || splitOffMarks(line.text).text === ''
    ? splitOffMarks(line.text)
    : { marks: '', text: line.text };
}

function splitOffMarks(text: string): MarksAndText {
  let rest = text;
  for (let count = 0; count < 2; count++) rest = rest.replace(MARK, '');
  return { marks: text.slice(0, text.length - rest.length), text: rest };
}

function addCells({ row, description }: Entry, line: Line, { marks, text }: MarksAndText): void {
  const multiple = new RegExp(`${MULTIPLE}|M`).exec(marks)?.[0];
  if (multiple !== undefined) row.occurrences = parseMultiple(multiple);
  row.descriptor ||= marks.includes('D');
  for (const piece of text.split('\n').filter(Boolean)) {
    const previous = description.lines.at(-1);
    // The values under "Possible values:" have lost their cell borders, like those of a table from a PDF.
    const startsValues = previous && ANNOUNCES_VALUES.test(previous.text) && /^\S+ [A-Z]/.test(piece);
    if (startsValues) description.lines.push(asProse(line, 'Value Explanation'));
    description.lines.push({ ...asProse(line, piece), followsDirectly: line.followsDirectly || line.kind === 'row' });
  }
}
