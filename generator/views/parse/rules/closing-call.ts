// Some views are called once for each record, and then once more to close. "Required." beside the record is then hardly
// meant for that last call, but the page does not say so.
import { quoted } from '../../../../runtime/core/wording.js';
import type { View } from '../../model.js';
import { isAlwaysRequired } from '../../selector.js';
import type { ParsedField } from '../field.js';
import type { Reporter } from '../reporter.js';

const LAST_CALL = /\b(?:last|final|closing|terminating) (?:\w+ )?(?:request|call|invocation|PROCESS)\b/i;
const CLOSES = /\b(?:close|closes|closing)\b/i;

/** These go with a call of any kind. */
const CONTROL_FIELDS = ['FUNCTION', 'NODE', 'NODE-NAME'];

export function noteClosingCall(parsed: readonly ParsedField[], reporter: Reporter): void {
  const sign = parsed.map(signOfClosingCall).find((it) => it !== undefined);
  if (sign === undefined) return;
  for (const { field, at } of parsed) {
    const { name } = field;
    if (CONTROL_FIELDS.includes(name) || !isAlwaysRequired(field)) continue;
    const problem = `Every call must give ${name}, but ${sign} suggests a call of another kind, which may do without it.`;
    reporter.noteUnlessCorrected(at, {
      field: name,
      aspect: 'required',
      message: `${problem} If that needs it too, write "required": true.`,
      changes: { required: false },
      mattersIn: ({ fields }: View) => fields.some((it) => it.name === name && isAlwaysRequired(it)),
    });
  }
}

function signOfClosingCall(parsed: ParsedField): string | undefined {
  const { name, required } = parsed.field;
  const provisos = required.flatMap(({ proviso }) => proviso ?? []);
  const sign = provisos.find((text) => LAST_CALL.test(text)) ?? signInFunction(parsed, provisos);
  return sign === undefined ? undefined : `${quoted(sign)} under ${name}`;
}

/** A FUNCTION that only some calls give, and whose values the page does not list, marks a call of another kind. */
function signInFunction({ field, texts }: ParsedField, provisos: readonly string[]): string | undefined {
  if (field.name !== 'FUNCTION' || isAlwaysRequired(field)) return undefined;
  const prose = texts.flatMap(({ sentences }) => sentences.map(({ text }) => text));
  const lastCall = prose.find((text) => LAST_CALL.test(text));
  if (lastCall !== undefined || field.values.length > 0) return lastCall;
  return prose.find((text) => CLOSES.test(text)) ?? provisos[0];
}
