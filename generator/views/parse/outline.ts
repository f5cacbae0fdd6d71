import type { Line } from './lines.js';
import { SYSTEM_LIST, systemsOfLabel } from './systems.js';

/** A heading or the head of a table, with the lines up to the next one. */
export interface Section {
  kind: 'fields' | 'errors' | 'descriptions' | 'other' | 'field-table' | 'error-table' | 'description-table';
  head: Line;
  lines: Line[];
}

/** The title of the format column: "F/L", "Type" or "Format/Length". */
const FORMAT_HEAD = String.raw`(?:F ?/ ?L|(?:Type|Format)(?: ?/ ?Length)?)`;

const TABLE_HEADS: [Section['kind'], RegExp][] = [
  ['field-table', new RegExp(String.raw`^(?:Dictionary )?(?:Field )?Name ${FORMAT_HEAD} (?:Mu|DE|Remarks?)\b`, 'i')],
  ['field-table', new RegExp(String.raw`^Dictionary Field Name ${FORMAT_HEAD}(?: |$)`, 'i')],
  [
    'description-table',
    new RegExp(String.raw`^Field(?: Name)? ${FORMAT_HEAD}(?: Operating| Op-Sys| Expl| Descr|$)`, 'i'),
  ],
  ['error-table', /^(?:Error )?Code (?:Error )?Text(?: [^.]{1,80})?$/i],
];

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
  // A line of links, such as "Previous | Next".
  ['other', /^[<«]? ?(?:(?:Previous|Prev|Next|Home|Up|Top|Contents|Index)(?: Page| Topic)?[ |·/<>«»]{0,5}){2,6}$/i],
];

const KNOWN_HEADS = [...TABLE_HEADS, ...HEADINGS];
const MAX_HEAD_LENGTH = 200;
/** The "2.1 " before a heading. */
const SECTION_NUMBER = /^[\d.]+ /;

/** The kind of section that a line starts, if it starts one. */
export function sectionKindOf(line: Line): Section['kind'] | undefined {
  if (line.kind === 'item' || line.text.length > MAX_HEAD_LENGTH) return undefined;
  const text = line.kind === 'heading' ? line.text.replace(SECTION_NUMBER, '') : line.text;
  const known = KNOWN_HEADS.find(([, pattern]) => pattern.test(text));
  if (known) return known[0];
  return line.kind === 'heading' ? 'other' : undefined;
}

/** Whether three lines are the site's links, one word on each. They could otherwise pass for values. */
function isNavigation(lines: readonly Line[]): boolean {
  const words = lines.filter(({ kind }) => kind === 'text').map(({ text }) => text);
  return (
    words.length === 3 &&
    /^(?:SEARCH|INDEX|CONTENTS)$/i.test(words[0] ?? '') &&
    words.every((word) => /^(?:SEARCH|INDEX|CONTENTS|HOME|UP|PREV|NEXT)$/i.test(word))
  );
}

/** Cuts the lines of a view, from its title on, into sections. */
export function splitIntoSections(title: Line, lines: readonly Line[]): Section[] {
  const kinds = lines.map((line, index) => {
    if (labelsFieldTable(line, lines[index + 1])) return 'fields';
    return isNavigation(lines.slice(index, index + 3)) ? 'other' : sectionKindOf(line);
  });
  const lastDescription = kinds.lastIndexOf('description-table');
  let section: Section = { kind: 'other', head: title, lines: [] };
  const sections = [section];
  for (const [index, line] of lines.entries()) {
    const kind = kinds[index];
    // A field's description may have small headings and an example of its own.
    const staysInDescription =
      kind === 'other' && section.kind === 'description-table' && (index < lastDescription || isMinorHeading(line));
    if (kind === undefined || staysInDescription) {
      section.lines.push(line);
    } else {
      section = { kind, head: line, lines: [] };
      sections.push(section);
    }
  }
  return sections;
}

/** Whether a line such as "z/VSE only:" stands directly above a field table. */
function labelsFieldTable({ text }: Line, next: Line | undefined): boolean {
  if (!next || !text.endsWith(':') || !systemsOfLabel(text)) return false;
  return sectionKindOf(next) === 'field-table';
}

function isMinorHeading({ depth, text }: Line): boolean {
  return depth > 2 && !HEADINGS.some(([, pattern]) => pattern.test(text));
}
