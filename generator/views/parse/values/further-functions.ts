// "Possible functions are:" may list only some. Where the page names another, a closed list would refuse a valid call.
import { listed, quoted } from '../../../../runtime/core/wording.js';
import type { View } from '../../model.js';
import { systemOf } from '../../prose/cursor.js';
import { conditionsOf } from '../../selector.js';
import type { ParsedField } from '../field.js';
import { clausesOf, type FieldText, type ReadSentence } from '../field-text.js';
import { nameMeantBy } from '../name-meant.js';
import type { Reporter } from '../reporter.js';

const ADDS = /\b(?:also|too|further|additional(?:ly)?|in addition)\b/i;
const FUNCTION_NAME = /^[A-Z][A-Z\d-]+$/;

/** Whether FUNCTION has its values from a list such as "Possible functions are:", which may name only some. */
export function listsFunctionsAsSuch(texts: readonly FieldText[]): boolean {
  const aboutValues = texts
    .flatMap(({ sentences }) => sentences)
    .filter((it) => clausesOf(it).some(({ kind }) => kind === 'values'));
  return (
    aboutValues.length > 0 &&
    aboutValues.every(({ text }) => !/\b(?:values?|options?)\b/i.test(text) && /\bfunctions?\b/i.test(text))
  );
}

/** Opens such a list if the page names a function that it lacks, and offers the erratum that completes it. */
export function openIncompleteFunctions(parsed: readonly ParsedField[], reporter: Reporter): void {
  const own = parsed.find(({ field }) => field.name === 'FUNCTION');
  if (!own || own.field.open || own.field.values.length === 0 || !listsFunctionsAsSuch(own.texts)) return;
  const known = own.field.values.map(({ value }) => value);
  const further = functionsNamed(own, parsed).filter((name) => !known.includes(name) && !nameMeantBy(name, known));
  if (further.length === 0) return;

  own.field.open = true;
  const names = listed(further.map((name) => quoted(name)));
  reporter.noteUnlessCorrected(own.at, {
    field: 'FUNCTION',
    aspect: 'values',
    message: `The list of functions lacks ${names}, which the page seems to name as well; taking any value.`,
    changes: { addValues: further.map((value) => ({ value })) },
    opensList: true,
    mattersIn: ({ fields }: View) => fields.some(({ name }) => name === 'FUNCTION'),
  });
}

/** The functions that stand in any field's rules, in FUNCTION's default and in its prose. */
function functionsNamed({ field, texts }: ParsedField, parsed: readonly ParsedField[]): string[] {
  const conditions = parsed.flatMap((it) => conditionsOf(it.field));
  const inRules = conditions.flatMap((condition) => (condition.field === 'FUNCTION' ? condition.values : []));
  const fieldNames = new Set(parsed.map((it) => it.field.name));
  const inProse = texts.flatMap(({ sentences }) => sentences.flatMap(namesAddedBy)).filter((it) => !fieldNames.has(it));
  return [...new Set([...inRules, ...(field.default === undefined ? [] : [field.default]), ...inProse])];
}

/** "On z/OS there is also PURGE." */
function namesAddedBy({ text, words, reading }: ReadSentence): string[] {
  if (reading.kind !== 'prose' || !ADDS.test(text) || /\bsee also\b/i.test(text)) return [];
  return words.filter((word) => FUNCTION_NAME.test(word.text) && !systemOf(word)).map((word) => word.text);
}
