import * as v from 'valibot';
import { closedObject } from '../../../runtime/core/schema.js';
import { described } from '../../read/json.js';
import { FORMATS } from '../formats.js';
import { isFieldName, sectionName } from '../names.js';

const text = v.pipe(v.string(), v.nonEmpty());
const wholeNumber = v.pipe(v.number(), v.integer(), v.minValue(0));
const notation = v.optional(
  v.pipe(v.union([text, wholeNumber], 'must be a text or a whole number'), v.transform(String)),
);

const FIELD_KEYS = ['add', 'offset', 'length', 'elements', 'format', 'description', 'overlay', 'rename', 'remove'];
const SECTION_KEYS = ['locate', 'once', 'rename', 'remove'];
const TARGET_KEYS = ['record', 'subtype', 'section', 'field', 'reason'];
const KEY_RULE = 'An entry changes a field (with field), a section (with section alone), or the page (with ignore).';

export const layoutErratumSchema = v.pipe(
  closedObject({
    record: v.pipe(wholeNumber, v.description('The record type. An entry for a type outside the run is ignored.')),
    subtype: described(wholeNumber, "Only the tables under this subtype's heading."),
    section: described(v.pipe(text, v.transform(sectionName)), 'The section, by its heading or its name.'),
    field: described(v.pipe(v.string(), v.check(isFieldName, "must be a field's name")), 'The field that changes.'),
    reason: v.pipe(text, v.description('Why the page is not followed.')),
    add: described(v.literal(true), 'The page lacks the field. This needs offset, length and format.'),
    offset: described(wholeNumber, "The field's offset, in decimal."),
    length: described(
      v.union(
        [v.pipe(wholeNumber, v.minValue(1)), v.literal('variable')],
        'must be a whole number above 0, or "variable"',
      ),
      "The field's length in bytes, or variable for a text that runs to the end of its section.",
    ),
    elements: described(
      v.pipe(wholeNumber, v.minValue(1)),
      'The number of elements of an array, whose length is that of one. With 1, the field is no array.',
    ),
    format: described(v.pipe(v.string(), v.toLowerCase(), v.picklist(FORMATS)), "The field's format."),
    description: described(text, "The field's description."),
    overlay: described(v.literal(true), 'The field shares bytes with another on purpose.'),
    rename: described(text, 'The new name of the field or section. A section that is named header joins the header.'),
    remove: described(v.literal(true), 'The field or section is left out.'),
    locate: described(
      closedObject({
        when: notation,
        triplet: notation,
        offset: notation,
        length: notation,
        number: notation,
        size: notation,
        next: notation,
        each: notation,
        among: notation,
      }),
      'Where the section is, in the notation of pages.',
    ),
    once: described(v.boolean(), 'Whether the section occurs at most once in a record.'),
    ignore: described(
      v.pipe(v.array(text), v.nonEmpty()),
      'With neither field nor section: the first words of each line that is to draw no warning.',
    ),
  }),
  v.rawCheck(({ dataset, addIssue }) => {
    if (!dataset.typed) return;
    const message = checkKeys(dataset.value);
    if (message !== undefined) addIssue({ message });
  }),
);

export type LayoutErratum = v.InferOutput<typeof layoutErratumSchema>;

/** Says what is wrong if an entry's keys do not suit its target, or if they state no change. */
function checkKeys(entry: Record<string, unknown>): string | undefined {
  let allowed = ['ignore'];
  if ('field' in entry) allowed = FIELD_KEYS;
  else if ('section' in entry) allowed = SECTION_KEYS;
  const changes = Object.keys(entry).filter((key) => !TARGET_KEYS.includes(key));
  const wrong = changes.find((key) => !allowed.includes(key));
  if (wrong !== undefined) return `cannot have ${wrong} here. ${KEY_RULE}`;
  if (changes.length === 0) return `states no change. ${KEY_RULE}`;
  const isComplete = ['offset', 'length', 'format'].every((key) => key in entry);
  if ('add' in entry && !isComplete) return 'adds a field, so it needs offset, length and format.';
  const isBadName = 'field' in entry && typeof entry.rename === 'string' && !isFieldName(entry.rename);
  return isBadName ? 'must rename the field to a name of letters, digits and underscores.' : undefined;
}
