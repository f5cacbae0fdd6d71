import type { Line } from './lines.js';
import { SYSTEM_LIST, systemsOfLabel } from './systems.js';

/** A heading or the head of a table, with the lines up to the next one. */
export interface Part {
  kind: 'fields' | 'errors' | 'descriptions' | 'other' | 'field-table' | 'error-table' | 'description-table';
  opener: Line;
  lines: Line[];
}

const FORMAT_HEAD = String.raw`(?:F ?/ ?L|(?:Type|Format)(?: ?/ ?Length)?)`;

const TABLE_HEADS: [Part['kind'], RegExp][] = [
  ['field-table', new RegExp(String.raw`^(?:Dictionary )?(?:Field )?Name ${FORMAT_HEAD} (?:Mu|DE|Remarks?)\b`, 'i')],
  ['field-table', new RegExp(String.raw`^Dictionary Field Name ${FORMAT_HEAD}(?: |$)`, 'i')],
  [
    'description-table',
    new RegExp(String.raw`^Field(?: Name)? ${FORMAT_HEAD}(?: Operating| Op-Sys| Expl| Descr|$)`, 'i'),
  ],
  ['error-table', /^(?:Error )?Code (?:Error )?Text(?: [^.]{1,80})?$/i],
];

const HEADINGS: [Part['kind'], RegExp][] = [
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
  ['other', /^[<«]? ?(?:(?:Previous|Prev|Next|Home|Up|Top|Contents|Index)(?: Page| Topic)?[ |·/<>«»]{0,5}){2,6}$/i],
];

export function kindOfOpener(line: Line): Part['kind'] | undefined {
  if (line.kind === 'item' || line.text.length > 200) return undefined;
  const text = line.kind === 'heading' ? line.text.replace(/^[\d.]+ /, '') : line.text;
  const known = [...TABLE_HEADS, ...HEADINGS].find(([, pattern]) => pattern.test(text));
  return known?.[0] ?? (line.kind === 'heading' ? 'other' : undefined);
}

/** The site's links, a word a line. They could pass for values. */
function isNavigation(lines: readonly Line[]): boolean {
  const words = lines.filter(({ kind }) => kind === 'text').map(({ text }) => text);
  return (
    words.length === 3 &&
    /^(?:SEARCH|INDEX|CONTENTS)$/i.test(words[0] ?? '') &&
    words.every((word) => /^(?:SEARCH|INDEX|CONTENTS|HOME|UP|PREV|NEXT)$/i.test(word))
  );
}

/** Cuts the lines of a view, from its title on, into parts. */
export function outline(title: Line, lines: readonly Line[]): Part[] {
  const kinds = lines.map((line, index) => {
    const next = lines[index + 1];
    if (next && systemsOfLabel(line.text) && line.text.endsWith(':') && kindOfOpener(next) === 'field-table')
      return 'fields';
    return isNavigation(lines.slice(index, index + 3)) ? 'other' : kindOfOpener(line);
  });
  const lastDescription = kinds.lastIndexOf('description-table');
  let part: Part = { kind: 'other', opener: title, lines: [] };
  const parts = [part];
  for (const [index, line] of lines.entries()) {
    const kind = kinds[index];
    // A field's description may have small headings and an example of its own.
    const isMinor = index < lastDescription || (line.depth > 2 && !HEADINGS.some(([, it]) => it.test(line.text)));
    if (kind === undefined || (kind === 'other' && part.kind === 'description-table' && isMinor)) part.lines.push(line);
    else parts.push((part = { kind, opener: line, lines: [] }));
  }
  return parts;
}
