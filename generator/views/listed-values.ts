import { domainOf } from '../../runtime/core/domain.js';
import { kindOf } from '../../runtime/core/format.js';
import { printFormat, type Field } from './model.js';

/** A number as a page writes it: `7`, `-1`, `2.5`. */
const NUMBER = /^[+-]?\d+(?:\.\d+)?$/;

const PLACEHOLDER_FORMS = [
  /^A ?- ?[C-Z]$/, // A-Z
  /^\d+ ?- ?\d+$/, // 1-255
  /^[a-z]{2,}(?:[ .-][a-z]+)*$/, // name, job name
  /^\*[a-z]{2,}\*$/, // *name*
  /^[nx]$/, // n
  /^<.+>$/, // <user id>
  /nn|xx/, // Snnn
  /,n$/, // YES,n
  /\.\./, // 1..255, or A, B, ...
  /^[<>]=? ?\d/, // >0
  /^\w+[([]\w+[)\]]$/, // Y(ES)
  /^(\w)\w*\/\1\w*$/, // READ/R
];

/** Whether a field's format can hold a value as the page spells it. */
export function fitsFormat({ name, format, bytes }: Field, value: string): boolean {
  const descriptor = { name, format: printFormat(format), ...(bytes && { bytes }) };
  const kind = kindOf(descriptor);
  if (kind === 'number') return NUMBER.test(value) && domainOf(descriptor).normalize(Number(value)) !== undefined;
  if (kind === 'text' || kind === 'decimal') return domainOf(descriptor).normalize(value) !== undefined;
  // The values listed for flags, dates and bytes are documentation only.
  return true;
}

/** Whether a field has a default that its format can hold. Blank stands for "not set" in any format. */
export function holdsDefault(field: Field): boolean {
  return field.default !== undefined && (field.default === '' || fitsFormat(field, field.default));
}

/** Whether a listed value looks as if it stood for many: `A-Z`, `1-255`, `Snnn`, `name`, `<user id>`. */
export function isPlaceholder(value: string): boolean {
  return PLACEHOLDER_FORMS.some((form) => form.test(value));
}
