import { suggestion } from '../../../runtime/core/wording.js';

/** The name that a message's "Did you mean" offers, so that its erratum can use the same. */
export function nameMeantBy(written: string, names: readonly string[]): string | undefined {
  const offer = suggestion(written, names);
  return offer === '' ? undefined : names.find((name) => suggestion(written, [name]) === offer);
}
