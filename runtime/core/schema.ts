import * as v from 'valibot';
import { systemNamed, SYSTEMS } from './system.js';
import { listed, suggestion } from './wording.js';

// The generator and the client both check settings. What they share of that is here; no generated module imports it.

/** A system under any of its names. */
export const systemSchema = v.pipe(
  v.string(),
  v.examples([...SYSTEMS]),
  v.rawTransform(({ dataset, addIssue, NEVER }) => {
    const system = systemNamed(dataset.value);
    if (!system) addIssue({ message: `must be ${listed([...SYSTEMS, 'z/OS', 'z/VSE', 'BS2000'], 'or')}` });
    return system ?? NEVER;
  }),
);

/** An object that refuses keys it does not know, and suggests the one that was meant. */
export function closedObject<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  const keys = Object.keys(entries);
  return v.strictObject(entries, ({ expected, input }) => {
    if (expected === 'Object') return 'must be an object';
    if (expected !== 'never') return 'is missing';
    const hint = suggestion(String(input), keys) || ` Known here: ${keys.join(', ')}.`;
    return `is not known.${hint}`;
  });
}

export interface Problem {
  path: (string | number)[];
  message: string;
}

/** Checks a value. No message repeats what was given, as that may hold a password. */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
): { output: v.InferOutput<Schema> } | { problems: Problem[] } {
  // valibot takes an array for an object.
  if (Array.isArray(value)) return { problems: [{ path: [], message: 'The whole must be an object.' }] };
  const result = v.safeParse(schema, value, { message: describeIssue });
  if (result.success) return { output: result.output };
  return { problems: result.issues.map(toProblem) };
}

/** Checks the options of a public function. */
export function checkOptionsOf(name: string, schema: v.GenericSchema, options: unknown): void {
  const checked = validate(schema, options);
  if ('problems' in checked)
    throw new TypeError(`${name}: ${checked.problems.map(({ message }) => message).join(' ')}`);
}

function toProblem({ path: steps, message }: v.BaseIssue<unknown>): Problem {
  const path = steps?.map(({ key }) => (typeof key === 'number' ? key : String(key))) ?? [];
  const subject = path.join('.') || 'The whole';
  const fullStop = /[.?]$/.test(message) ? '' : '.';
  return { path, message: `${subject} ${message}${fullStop}` };
}

function describeIssue({ type, expected, path }: v.BaseIssue<unknown>): string {
  if (path?.[0]?.origin === 'key' && type === 'object') return 'is missing';
  if (type === 'non_empty') return 'must not be empty';
  if (type === 'integer' || type === 'safe_integer') return 'must be a whole number';
  return type.endsWith('_length') ? `must have a length ${expected ?? ''}` : `must be ${expected ?? type}`;
}
