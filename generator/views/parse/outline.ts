import { cellsOf, isName, type Line } from '../../read/lines.js';
import { FORMAT_LIKE } from './notation.js';
import { SYSTEM_LIST, systemsOfLabel } from './systems.js';
import { isUnmarkedHeading } from './unmarked-heading.js';

/** A `field-heading` is the name of a field above its description. */
type HeadingKind = 'fields' | 'errors' | 'descriptions' | 'field-heading' | 'other';
/** A `combined-table` holds the fields together with their descriptions. */
type TableKind = 'field-table' | 'error-table' | 'description-table' | 'combined-table';

/** A heading or the head of a table, with the lines up to the next one. */
export interface Section {
  kind: HeadingKind | TableKind;
  head: Line;
  lines: Line[];
}

/** The title of the format column: "F/L", "Type" or "Format/Length". */
const FORMAT_HEAD = String.raw`(?:F ?/ ?L|(?:Type|Format)(?: ?/ ?Length)?)`;

const TABLE_HEADS: [Section['kind'], RegExp][] = [
  ['combined-table', /^(?:Dictionary )?Field Name Format ?\/(?:$| ?Length ?\/(?: ?Desc\b.*)?$)/i],
  ['field-table', new RegExp(String.raw`^(?:Dictionary )?(?:Field )?Name ${FORMAT_HEAD} (?:Mu|DE|Remarks?)\b`, 'i')],
  ['field-table', new RegExp(String.raw`^Dictionary Field Name ${FORMAT_HEAD}(?: |$)`, 'i')],
  [
    'description-table',
    new RegExp(String.raw`^Field(?: Name)? ${FORMAT_HEAD}(?: Operating| Op-Sys| Expl| Descr|$)`, 'i'),
  ],
  ['error-table', /^(?:Error )?Code (?:Error )?Text(?: [^.]{1,80})?$/i],
  ['error-table', /^Error Code (?:Error )?Message(?: [^.]{1,80})?$/i],
];

/** "Default Order of Data Returned" */
const ORDER_HEADING = /^(?:Default )?(?:Sort )?Order of (?:the )?(?:Returned )?(?:Data|Records)(?: Returned)?:?$/i;

const HEADINGS: [Section['kind'], RegExp][] = [
  ['descriptions', /^Field Descriptions?:?$/i],
  ['errors', /^(?:Relevant )?Error Codes?:?$/i],
  ['fields', /^(?:Common|Additional) Fields?(?: (?:[^.]|\.\d){1,100})?$/i],
  ['fields', new RegExp(String.raw`^Additional Fields? (?:Supported )?(?:for|on) ${SYSTEM_LIST}\.$`, 'i')],
  [
    'fields',
    new RegExp(String.raw`^Fields(?: \([^.]{1,80}\)| (?:Supported )?(?:for|on) ${SYSTEM_LIST}(?: only)?)?:?$`, 'i'),
  ],
  ['other', /^(?:Examples?(?: \d+)?(?:(?::| [-–])[^.]{0,100})?|(?:Sample|Example) (?:Programs?|Output):?)$/i],
  ['other', /^(?:\S+ )?Programming (?:Notes|Examples?)(?: for [^.]{1,60})?$/i],
  ['other', /^(?:Supplementary Information\b[^.]{0,100}|Top of Page|Back to Top|Copyright (?:©|\(c\)).*|©.*)$/i],
  ['other', ORDER_HEADING],
  // A line of links, such as "Previous | Next".
  ['other', /^[<«]? ?(?:(?:Previous|Prev|Next|Home|Up|Top|Contents|Index)(?: Page| Topic)?[ |·/<>«»]{0,5}){2,6}$/i],
];

/** "Errors" alone may be a word of a description, so this counts only right above a table. */
const LOOSE_ERRORS_HEADING = /^(?:Relevant |Possible )?(?:Errors?|Error (?:Codes|Messages)|Return Codes|Messages):?$/i;
/** "QUEUE", "QUEUE (A8)" or "Field QUEUE:" */
const FIELD_HEADING = new RegExp(String.raw`^(?:Field )?(\S+?)(?: (\(${FORMAT_LIKE}\)))?:?$`, 'i');

const KNOWN_HEADS = [...TABLE_HEADS, ...HEADINGS];
const MAX_HEAD_LENGTH = 200;
/** The "2.1 " before a heading. */
const SECTION_NUMBER = /^[\d.]+ /;

/** Several stages ask for the kind of each line, and trying all patterns is a large part of the parser's time. */
const kindByLine = new WeakMap<Line, Section['kind'] | undefined>();

/** The kind of section that a line starts, if it starts one. */
export function sectionKindOf(line: Line): Section['kind'] | undefined {
  if (!kindByLine.has(line)) kindByLine.set(line, findSectionKind(line));
  return kindByLine.get(line);
}

function findSectionKind(line: Line): Section['kind'] | undefined {
  if (line.kind === 'item' || line.text.length > MAX_HEAD_LENGTH) return undefined;
  const text = line.kind === 'heading' ? line.text.replace(SECTION_NUMBER, '') : line.text;
  const known = KNOWN_HEADS.find(([, pattern]) => pattern.test(text));
  if (known) return known[0];
  return line.kind === 'heading' ? 'other' : undefined;
}

/** Whether three lines are the site's links, one word on each. They could otherwise pass for values. */
function isNavigation(first: Line, lines: readonly Line[], index: number): boolean {
  if (!/^(?:SEARCH|INDEX|CONTENTS)$/i.test(first.text)) return false;
  const isLink = ({ kind, text }: Line): boolean =>
    kind === 'text' && /^(?:SEARCH|INDEX|CONTENTS|HOME|UP|PREV|NEXT)$/i.test(text);
  return lines.slice(index, index + 3).filter(isLink).length === 3;
}

/** Whether a heading opens examples, programming notes or the site's links, which say nothing of the fields. */
export function isAppendixHeading(line: Line): boolean {
  const text = line.text.replace(SECTION_NUMBER, '');
  return /^(?:SEARCH|INDEX|CONTENTS)$/i.test(text) || HEADINGS.some(([kind, it]) => kind === 'other' && it.test(text));
}

/** What a page says of the order in which the view returns its rows, or `''`. */
export function orderIn(sections: readonly Section[]): string {
  const section = sections.find(({ head }) => ORDER_HEADING.test(head.text.replace(SECTION_NUMBER, '')));
  return section?.lines.map(({ text }) => text).join(' ') ?? '';
}

/** Cuts the lines of a view, from its title on, into sections. One of `fieldNames` as a heading opens a description. */
export function splitIntoSections(title: Line, lines: readonly Line[], fieldNames = new Set<string>()): Section[] {
  const kinds = lines.map((line, index) => {
    if (labelsFieldTable(line, lines[index + 1])) return 'fields';
    return isNavigation(line, lines, index) ? 'other' : sectionKindOf(line);
  });
  const lastDescription = kinds.lastIndexOf('description-table');
  let section: Section = { kind: 'other', head: title, lines: [] };
  const sections = [section];
  for (const [index, line] of lines.entries()) {
    const around = { previous: lines[index - 1], line, next: lines[index + 1], afterNext: lines[index + 2] };
    const isTitleOfTable = kinds[index + 1] === 'description-table';
    const isFieldHeading = !isTitleOfTable && opensDescription(around, section, fieldNames, lastDescription < 0);
    const ownKind =
      kinds[index] ??
      (index > lastDescription && endsDescriptions(section, lines, index, fieldNames) ? 'other' : undefined);
    const kind = isFieldHeading ? 'field-heading' : (kindByNeighbours(around, section, ownKind) ?? ownKind);
    // A field's description may have small headings and an example of its own.
    const staysInDescription =
      kind === 'other' &&
      (section.kind === 'description-table'
        ? index < lastDescription || isMinorHeading(line)
        : section.kind === 'field-heading' && line.depth > section.head.depth && isMinorHeading(line));
    if (kind === undefined || staysInDescription) {
      section.lines.push(line);
    } else {
      section = { kind, head: line, lines: [] };
      sections.push(section);
    }
  }
  return sections;
}

/** Whether the line at `index` is a heading with no mark, which ends the description of the last field. */
function endsDescriptions(
  section: Section,
  lines: readonly Line[],
  index: number,
  fieldNames: ReadonlySet<string>,
): boolean {
  const { kind, head } = section;
  const isDescription = kind === 'description-table' || kind === 'combined-table' || kind === 'field-heading';
  // The first words about a field may be capitalized like a heading.
  const hasText = section.lines.length > (kind === 'field-heading' ? 0 : 1);
  if (!isDescription || !hasText || head.kind === 'heading') return false;
  if (!isUnmarkedHeading(lines, index, (line) => sectionKindOf(line) !== undefined)) return false;
  return !lines.slice(index).some((line) => fieldNames.has(line.text));
}

interface Neighbours {
  previous: Line | undefined;
  line: Line;
  next: Line | undefined;
  afterNext: Line | undefined;
}

export function nameInHeading({ text }: Line): { name: string; format: string | undefined } {
  const [, name = '', format] = FIELD_HEADING.exec(text.slice(0, MAX_HEAD_LENGTH)) ?? [];
  return { name: name.toUpperCase(), format };
}

/** Whether a line is the name of a field above its description. A copy as text has lost the mark of the heading. */
function opensDescription(
  { previous, line }: Neighbours,
  section: Section,
  fieldNames: ReadonlySet<string>,
  mayLackMark: boolean,
): boolean {
  if (line.kind === 'row' || line.kind === 'item' || fieldNames.size === 0) return false;
  const { name } = nameInHeading(line);
  const isInCapitals = isName(name) && line.text.includes(name);
  const isAmongDescriptions = section.kind === 'descriptions' || section.kind === 'field-heading';
  if (line.kind === 'heading') {
    if (sectionKindOf({ ...line, kind: 'text' })) return false;
    // A name that no table lists is reported later. Its heading must not be deeper than those of the other fields.
    const isBesideOthers = section.kind === 'descriptions' || line.depth === section.head.depth;
    if (fieldNames.has(name)) return isInCapitals || section.kind !== 'description-table';
    return isInCapitals && isAmongDescriptions && isBesideOthers;
  }
  // Under "Possible values:" or another value, the word is a value too.
  const above = previous === section.head ? '' : (previous?.text ?? '');
  const mayBeValue = above.endsWith(':') || isName(above);
  return (
    mayLackMark && isAmongDescriptions && isInCapitals && fieldNames.has(name) && !line.followsDirectly && !mayBeValue
  );
}

/** The kind of section that a line starts because of the lines around it. */
function kindByNeighbours(
  { previous, line, next, afterNext }: Neighbours,
  section: Section,
  ownKind: Section['kind'] | undefined,
): Section['kind'] | undefined {
  if (ownKind !== undefined && ownKind !== 'other') return undefined;
  if (LOOSE_ERRORS_HEADING.test(line.text) && next && isHeadOfErrors(next, afterNext)) return 'errors';
  const mayHoldValues = section.kind === 'description-table' || section.kind === 'field-heading';
  const isAnnounced = section.kind === 'errors' || (!mayHoldValues && /^Code Message\b/i.test(line.text));
  if (isAnnounced && isHeadOfErrors(line, next)) return 'error-table';
  const startsTable = line.kind === 'row' && !(line.followsDirectly && previous?.kind === 'row');
  const isForeign = startsTable && next?.kind === 'row' && next.followsDirectly && isForeignTo(section, line, next);
  return isForeign ? 'other' : undefined;
}

/** Whether a line is a head such as "Code, Message" or "Number, Meaning", with a row of a code under it. */
function isHeadOfErrors(head: Line, firstRow: Line | undefined): boolean {
  const isHead = cellsOf(head) ? /^[A-Za-z]/.test(head.text) : /^Code Message\b/i.test(head.text);
  return isHead && /^\d{3,4} /.test(firstRow?.text ?? '');
}

const FORMAT_CELL = new RegExp(String.raw`^\(?${FORMAT_LIKE}\)?$`, 'i');

/** Whether two rows under a table of fields or errors begin a table of some other kind. */
function isForeignTo({ kind, lines }: Section, head: Line, firstRow: Line): boolean {
  const [first, second] = cellsOf(head) ?? [];
  if (!first || !second || lines.length === 0 || !/^[A-Za-z].*[a-z]/.test(first.text)) return false;
  const cells = [...head.cells, ...firstRow.cells].map(({ text }) => text);
  if (kind === 'field-table') return !cells.some((text) => FORMAT_CELL.test(text));
  return kind === 'error-table' && !cells.some((text) => /^(?:X|\d{3})$/.test(text));
}

/** Whether a line such as "z/VSE only:" stands directly above a field table. */
function labelsFieldTable({ text }: Line, next: Line | undefined): boolean {
  if (!next || !text.endsWith(':') || !systemsOfLabel(text)) return false;
  return sectionKindOf(next) === 'field-table';
}

function isMinorHeading({ depth, text }: Line): boolean {
  return depth > 2 && !HEADINGS.some(([, pattern]) => pattern.test(text));
}
