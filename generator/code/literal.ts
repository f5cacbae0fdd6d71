// Writes values as TypeScript, laid out as Prettier would. Page text enters code only through `stringLiteral`.
import { printable } from '../../runtime/core/wording.js';
import { isInherited } from './names.js';

const LINE_WIDTH = 120;

export function stringLiteral(text: string): string {
  const quote = text.split("'").length > text.split('"').length ? '"' : "'";
  return `${quote}${printable(text.toWellFormed().replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`))}${quote}`;
}

/** The text between the placeholders of a template literal type. */
export function templateText(text: string): string {
  return printable(text.replace(/[\\`$]/g, '\\$&'));
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : stringLiteral(name);
}

/** A union on the line of its declaration if it fits after `prefix`, else on the next line, else one member a line. */
export function unionType(members: readonly string[], prefix: string, indent = ''): string {
  const flat = members.join(' | ');
  if (members.length < 2 || `${indent}${prefix}${flat};`.length <= LINE_WIDTH) return flat;
  if (`${indent}  ${flat};`.length <= LINE_WIDTH) return `\n${indent}  ${flat}`;
  return members.map((member) => `\n${indent}  | ${member}`).join('');
}

/** JSON-like data. `used` is the room that the line needs for other things. */
export function dataLiteral(value: unknown, indent = '', used = LINE_WIDTH): string {
  const flat = flatLiteral(value);
  if (typeof value !== 'object' || value === null) return flat;
  const entries = entriesOf(value);
  if (entries.length === 0 || (indent.length + used + flat.length <= LINE_WIDTH && !mustBreak(value))) return flat;
  const inner = `${indent}  `;
  const lines = entries
    .map(([key, item, after]) => `${inner}${key}${dataLiteral(item, inner, key.length + after.length + 1)}${after},\n`)
    .join('');
  return Array.isArray(value) ? `[\n${lines}${indent}]` : `{\n${lines}${indent}}`;
}

function flatLiteral(value: unknown): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const items = entriesOf(value).map(([key, item, after]) => key + flatLiteral(item) + after);
  return Array.isArray(value) ? `[${items.join(', ')}]` : items.length > 0 ? `{ ${items.join(', ')} }` : '{}';
}

/** The compiler infers no literal types under a key that every object has, unless it is told to. */
function entriesOf(value: object): [before: string, item: unknown, after: string][] {
  return Object.entries(value).map(([key, item]) => [
    Array.isArray(value) ? '' : `${propertyKey(key)}: `,
    item,
    isInherited(key) ? ' as const' : '',
  ]);
}

/** Prettier gives each object its own line in an array of several that all have several properties. */
function mustBreak(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const items: unknown[] = Object.values(value);
  const isTable =
    Array.isArray(value) && items.length > 1 && items.every((it) => it instanceof Object && Object.keys(it).length > 1);
  return isTable || items.some(mustBreak);
}
