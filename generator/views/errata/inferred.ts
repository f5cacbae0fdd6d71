// Some lists of values are inferred, where release 0.2.0 needed an erratum. Such an erratum must not fail `--strict`.
import type { ParsedView } from '../parse/index.js';
import { listsFunctionsAsSuch } from '../parse/values/further-functions.js';
import { spareRoomForLetters } from '../parse/values/letters.js';
import type { Erratum } from './schema.js';

/** Whether an erratum states an open list of letters, a list of functions, or values with stars. */
export function confirmsInference(
  { field: name = '', open, addValues = [] }: Erratum,
  { sources }: ParsedView,
): boolean {
  const source = sources.get(name);
  if (!source) return false;
  if (open === true && spareRoomForLetters(source.field) !== undefined) return true;
  if (addValues.some(({ value }) => value.includes('*'))) return true;
  return name === 'FUNCTION' && addValues.length > 0 && listsFunctionsAsSuch(source.texts);
}
