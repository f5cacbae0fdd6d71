// Checks that need the whole view. They run after the errata, so that an erratum can mend what they would find.
import { printFormat } from '../../../runtime/core/format.js';
import { listed, quoted, suggestion } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic } from '../../read/diagnostic.js';
import { fitsFormat } from '../listed-values.js';
import type { Condition, Field, View } from '../model.js';
import type { ParsedView } from '../parse/index.js';
import { selectorOf } from '../selector.js';

export function checkView({ view, at, places, doubts }: ParsedView): Diagnostic[] {
  const selector = selectorOf(view);
  const found = view.fields.flatMap((field) => {
    const report = (severity: Diagnostic['severity']) => (message: string) =>
      diagnostic(severity, places.get(field.name) ?? at, `${message} Mend the page, or settle it in errata.json.`);
    const [enforced, provisos] = [false, true].map((unenforced) =>
      field.required.flatMap(({ when, proviso }) => (when && (proviso !== undefined) === unenforced ? [when] : [])),
    );
    return [
      ...[
        ...checkValues(field, view),
        ...unknownFunctions(field, [...field.relevant, ...(enforced ?? [])], selector),
      ].map(report('warning')),
      // A requirement that is not enforced does less harm when it is wrong.
      ...unknownFunctions(field, provisos ?? [], selector).map(report('note')),
    ];
  });
  return [...doubts.map(({ warning }) => warning), ...found];
}

function checkValues(field: Field, view: View): string[] {
  const { name, values, systems, format } = field;
  const messages: string[] = [];
  const misfits = values.filter(({ value, pattern }) => pattern === undefined && !fitsFormat(field, value));
  if (misfits.length > 0) {
    const shown = listed(misfits.slice(0, 5).map(({ value }) => quoted(value)));
    messages.push(
      `${name} is ${printFormat(format)}, which cannot hold ${shown}; taking any value. The list may belong to another field.`,
    );
  }
  const foreign =
    systems.length === 0 ? [] : values.flatMap((value) => value.systems).filter((it) => !systems.includes(it));
  if (foreign.length > 0)
    messages.push(`${name} has values for ${listed([...new Set(foreign)])}, where the field does not exist.`);
  const isListed =
    values.length === 0 ||
    field.open === true ||
    values.some(({ value, pattern }) => value === field.default || pattern !== undefined);
  if (field.default !== undefined && !isListed)
    messages.push(`The default of ${name}, ${quoted(field.default)}, is none of its values.`);
  const untaken = values.find(({ statement }) => statement && !view.statements.includes(statement));
  if (untaken) messages.push(`${name} ${untaken.value} takes ${untaken.statement ?? ''}, which the view does not.`);
  return messages;
}

function unknownFunctions({ name }: Field, conditions: readonly Condition[], selector: Field | undefined): string[] {
  if (!selector || conditions.length === 0) return [];
  const known = new Set(selector.values.map(({ value }) => value));
  const named = conditions.flatMap(({ field, values }) => (field === selector.name ? values : []));
  return [...new Set(named)]
    .filter((value) => !known.has(value))
    .map(
      (value) => `${name} names ${selector.name} ${value}, which the view does not have.${suggestion(value, known)}`,
    );
}
