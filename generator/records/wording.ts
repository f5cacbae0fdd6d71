// How messages, reference pages and `diff` speak of the parts of a layout.
import { listed } from '../../runtime/core/wording.js';
import { printExpression } from './expression.js';
import type { Comparison, Locator } from './model.js';

/** `record type 30`, or `record types 14 and 15`. */
export function layoutName(types: readonly number[]): string {
  return `record ${types.length > 1 ? 'types' : 'type'} ${listed(types)}`;
}

/** Says where a section is, in the notation of pages. */
export function describeLocator(locator: Locator): string {
  const parts = [
    locator.subtypes && `Subtype: ${listed(locator.subtypes, 'or')}`,
    locator.when && `When: ${locator.when.map(describeComparison).join(' and ')}`,
  ];
  if ('triplet' in locator) {
    parts.push(`Triplet: ${locator.triplet}`);
  } else if ('among' in locator) {
    parts.push(`Among: ${locator.among}`);
  } else {
    const { each, offset, length, count, size, next } = locator;
    parts.push(each && `Each: ${each}`);
    for (const [word, part] of Object.entries({
      Offset: offset,
      Length: length,
      Number: count,
      Size: size,
      Next: next,
    })) {
      if (part !== undefined) parts.push(`${word}: ${part === 'rest' ? part : printExpression(part)}`);
    }
  }
  return parts.filter(Boolean).join(', ');
}

function describeComparison({ operator, left, right }: Comparison): string {
  const isMask = operator === '&' && typeof right === 'number';
  const rightText = isMask ? `X'${right.toString(16).toUpperCase()}'` : printExpression(right);
  return `${printExpression(left)} ${operator} ${rightText}`;
}
