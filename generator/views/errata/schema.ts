import * as v from 'valibot';
import { parseFormat } from '../../../runtime/core/format.js';
import { closedObject, systemSchema } from '../../../runtime/core/schema.js';
import { described } from '../../read/json.js';

const text = v.pipe(v.string(), v.nonEmpty());
const name = v.pipe(v.string(), v.regex(/^\S+$/, 'must be a name with no spaces'), v.toUpperCase());
const systems = v.pipe(v.array(systemSchema), v.nonEmpty());
const statement = v.picklist(['FIND', 'PROCESS']);

const fieldChanges = {
  add: described(v.literal(true), 'The page lacks the field, and this entry adds it. It needs format.'),
  format: described(
    v.pipe(
      v.string(),
      v.check((format) => parseFormat(format) !== undefined, 'must be a format such as A8 or N7.2'),
    ),
    'The format, such as A8 or N7.2.',
  ),
  occurrences: described(v.pipe(v.number(), v.integer(), v.minValue(1)), 'How many values the field holds.'),
  descriptor: described(v.boolean(), 'Whether the field can be searched on.'),
  systems: described(systems, 'The systems that have the field.'),
  role: described(
    v.picklist(['input', 'output']),
    'An input is one literal value, even in a search. An output is never an input.',
  ),
  bytes: described(v.literal(true), 'The field holds bytes, whatever its format.'),
  open: described(v.boolean(), 'Whether values beyond those listed are allowed.'),
  default: described(v.nullable(v.string()), 'The default, or null for none.'),
  addValues: described(
    v.array(closedObject({ value: v.string(), explanation: v.optional(v.string()), systems: v.optional(systems) })),
    'Values that the page lacks.',
  ),
  removeValues: described(v.array(v.string()), 'Values that the page lists wrongly.'),
  patterns: described(
    v.record(
      v.string(),
      v.pipe(v.string(), v.regex(/<(?:number|\d{1,2} digits)>/, 'must hold <number> or such as <6 digits>')),
    ),
    'For each listed value that is a pattern, what it stands for, with <number> or <6 digits>.',
  ),
  takes: described(v.record(v.string(), statement), 'For each function, the one statement that takes it.'),
  functions: described(v.array(text), 'The functions that take the field. Empty: all.'),
  required: described(
    v.union(
      [v.boolean(), v.array(closedObject({ functions: v.optional(v.array(text)), systems: v.optional(systems) }))],
      'must be true, false or a list of { functions, systems }',
    ),
    'Whether the field must be given: always, never, or in the cases listed.',
  ),
  rename: described(name, 'The right name of a field that the field table misspells.'),
  describedAs: described(name, 'The name under which the page describes the field.'),
};

export const erratumSchema = v.pipe(
  closedObject({
    view: v.pipe(name, v.description('The view. An entry for a view outside the run is ignored.')),
    field: described(name, 'The field that changes.'),
    code: described(v.pipe(v.number(), v.integer(), v.minValue(1)), 'The error code that changes.'),
    reason: v.pipe(text, v.description('Why the page is not followed.')),
    ...fieldChanges,
    texts: described(
      v.array(closedObject({ text, systems: v.optional(systems) })),
      'With code: all its texts. Empty: the code is removed.',
    ),
    statements: described(
      v.pipe(v.array(statement), v.nonEmpty()),
      'With neither field nor code: the statements that the view takes.',
    ),
    ignore: described(
      v.pipe(v.array(text), v.nonEmpty()),
      'With neither field nor code: the first words of each table or sentence that is to draw no warning.',
    ),
  }),
  v.rawCheck(({ dataset, addIssue }) => {
    if (!dataset.typed) return;
    const message = checkKeys(dataset.value);
    if (message !== undefined) addIssue({ message });
  }),
);

const KEY_RULE =
  'An entry changes a field (with field), the texts of a code (with code), or the view (with statements or ignore).';

interface Target {
  field?: string | undefined;
  code?: number | undefined;
  add?: true | undefined;
  format?: string | undefined;
}

/** Says what is wrong if an entry's keys do not suit its target, or if they state no change. */
function checkKeys(entry: Target): string | undefined {
  const allowed = allowedKeys(entry);
  const keys = Object.keys(entry).filter((key) => key !== 'view' && key !== 'reason');
  const wrong = keys.find((key) => !allowed.includes(key));
  if (wrong !== undefined) return `cannot have ${wrong} here. ${KEY_RULE}`;
  if (entry.add && entry.format === undefined) return 'adds a field, so it needs a format, such as "format": "A8".';
  const namesOnlyTarget = keys.every((key) => key === 'field' || key === 'code');
  return namesOnlyTarget ? `states no change. ${KEY_RULE}` : undefined;
}

function allowedKeys({ field, code }: Target): string[] {
  if (field !== undefined) return ['field', ...Object.keys(fieldChanges)];
  if (code !== undefined) return ['code', 'texts'];
  return ['statements', 'ignore'];
}

export type Erratum = v.InferOutput<typeof erratumSchema>;
