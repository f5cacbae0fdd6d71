// Recognises a heading after the last field's description, where a copy as text has lost its mark.
import type { Line } from '../../read/lines.js';
import { NO_VOCABULARY } from '../prose/cursor.js';
import { readSentence } from '../prose/read-sentence.js';
import { sentencesOf, type Sentence } from '../prose/sentences.js';
import { FORMAT_LIKE } from './notation.js';
import { systemsIn } from './systems.js';
import { speaksOfFurtherValues } from './values/open-list.js';

/** Two to eight words, capitalized as in a title: "Access to Remote Disks". */
const TITLE = /^[A-Z][a-z]+(?: (?:[A-Z][\w-]*|an?|and|by|for|from|in|of|on|or|the|to|with)){0,6} [A-Z][\w-]*$/;
/** Signs that a text is still about a field: it speaks of one, states a rule, heads a table or gives a format. */
const ABOUT_FIELD = new RegExp(
  String.raw`\b(?:[Tt]his field|[Pp]ossible values|Values?|Options?|Explanation|Meaning|Required|Mandatory|Relevant|Optional|Default(?: value)?(?: is|:))(?!\w)|\(${FORMAT_LIKE}\)`,
);
const MAX_LINES_AHEAD = 200;

/**
 * Whether the line at `index` opens a section about the view. To mistake a line for such a heading would cost the field
 * its rules, so nothing from there to the next section may look like one. `startsSection` tells where that begins.
 */
export function isUnmarkedHeading(
  lines: readonly Line[],
  index: number,
  startsSection: (line: Line) => boolean,
): boolean {
  const line = lines[index];
  if (line?.kind !== 'text' || line.followsDirectly || line.continuesItem || !TITLE.test(line.text)) return false;
  const previous = lines[index - 1];
  const followsEnd = previous?.kind !== 'text' || /[.)]$/.test(previous.text);
  if (!followsEnd || systemsIn(line.text).length > 0) return false;

  const ahead = lines.slice(index + 1, index + MAX_LINES_AHEAD);
  const length = ahead.findIndex(startsSection);
  const body = length < 0 ? ahead : ahead.slice(0, length);
  const opensWithSentence = body[0]?.kind === 'text' && /^[A-Z]/.test(body[0].text);
  if (!opensWithSentence || [line, ...body].some(({ kind, text }) => kind === 'row' || ABOUT_FIELD.test(text)))
    return false;
  return !sentencesOf(body).some(mayShapeField);
}

function mayShapeField({ words, text }: Sentence): boolean {
  const namesFunction = words.some(({ key }) => key === 'function' || key === 'functions');
  return namesFunction || speaksOfFurtherValues(text) || readSentence(words, NO_VOCABULARY, false).kind !== 'prose';
}
