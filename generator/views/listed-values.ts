import { domainOf } from '../../runtime/core/domain.js';
import { kindOf, printFormat } from '../../runtime/core/format.js';
import type { Field } from './model.js';

/** Whether a field's format can hold a value as the page spells it. */
export function fitsFormat({ name, format, bytes }: Field, value: string): boolean {
  const descriptor = { name, format: printFormat(format), ...(bytes && { bytes }) };
  const kind = kindOf(descriptor);
  if (kind === 'number')
    return /^[+-]?\d+(?:\.\d+)?$/.test(value) && domainOf(descriptor).fit(Number(value)) !== undefined;
  // The values listed for flags, dates and bytes are documentation only.
  return (kind !== 'text' && kind !== 'decimal') || domainOf(descriptor).fit(value) !== undefined;
}

/** Whether a listed value looks as if it stood for many: `A-Z`, `1-255`, `Snnn`, `name`, `<user id>`. */
export function isPlaceholder(value: string): boolean {
  return /^(?:A ?- ?[C-Z]|\d+ ?- ?\d+|[a-z]{2,}(?:[ .-][a-z]+)*|[nx]|<.+>)$|nn|xx|,n$|\.\.\./.test(value);
}
