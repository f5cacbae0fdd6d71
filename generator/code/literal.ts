// Writes values as TypeScript, laid out as Prettier would. Page text enters code only through `stringLiteral`.
import { printable } from '../../runtime/core/wording.js';
import { isInherited } from './names.js';

const LINE_WIDTH = 120;
const IDENTIFIER = /^[A-Za-z_]\w*$/;

/** Quotes text, with the kind of quote that needs fewer escapes. */
export function stringLiteral(text: string): string {
  const hasMoreSingleQuotes = text.split("'").length > text.split('"').length;
  const quote = hasMoreSingleQuotes ? '"' : "'";
  const escaped = text.toWellFormed().replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`);
  return quote + withoutFinalBackslash(printable(escaped)) + quote;
}

/** Escapes the text between the placeholders of a template literal type. */
export function templateText(text: string): string {
  return withoutFinalBackslash(printable(text.replace(/[\\`$]/g, '\\$&')));
}

/** ts-morph's writer takes any quote after a backslash for an escaped one, and would read what follows as a string. */
function withoutFinalBackslash(escaped: string): string {
  return escaped.endsWith('\\\\') ? `${escaped.slice(0, -2)}\\u005c` : escaped;
}

export function propertyKey(name: string): string {
  return IDENTIFIER.test(name) ? name : stringLiteral(name);
}

/**
 * Lays out a union to follow `prefix`: on that line if it fits, else on the next, else one member a line. The first of
 * the lines goes after the prefix, and the caller indents the others by one step.
 */
export function unionLines(members: readonly string[], prefix: string, indent = ''): string[] {
  const flat = members.join(' | ');
  if (members.length < 2 || `${indent}${prefix}${flat};`.length <= LINE_WIDTH) return [flat];
  if (`${indent}  ${flat};`.length <= LINE_WIDTH) return ['', flat];
  return ['', ...members.map((member) => `| ${member}`)];
}

/** Writes JSON-like data. `usedWidth` is the room that the line needs for other things. */
export function dataLiteral(value: unknown, indent = '', usedWidth = LINE_WIDTH): string {
  const flat = flatLiteral(value);
  if (typeof value !== 'object' || value === null) return flat;
  const entries = entriesOf(value);
  if (entries.length === 0) return flat;
  const fitsLine = indent.length + usedWidth + flat.length <= LINE_WIDTH;
  if (fitsLine && !mustBreak(value)) return flat;

  const inner = `${indent}  `;
  const lines = entries.map(({ prefix, item, suffix }) => {
    const literal = dataLiteral(item, inner, prefix.length + suffix.length + ','.length);
    return `${inner}${prefix}${literal}${suffix},\n`;
  });
  const body = `\n${lines.join('')}${indent}`;
  return Array.isArray(value) ? `[${body}]` : `{${body}}`;
}

function flatLiteral(value: unknown): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const items = entriesOf(value).map(({ prefix, item, suffix }) => prefix + flatLiteral(item) + suffix);
  if (Array.isArray(value)) return `[${items.join(', ')}]`;
  return items.length > 0 ? `{ ${items.join(', ')} }` : '{}';
}

/** Lists the items of an array or object, each with the code that goes before and after it. */
function entriesOf(value: object): { prefix: string; item: unknown; suffix: string }[] {
  return Object.entries(value).map(([key, item]: [string, unknown]) => ({
    prefix: Array.isArray(value) ? '' : `${propertyKey(key)}: `,
    item,
    // The compiler infers no literal types under a key that every object has, unless it is told to.
    suffix: isInherited(key) ? ' as const' : '',
  }));
}

/** Prettier gives each object its own line in an array of several that all have several properties. */
function mustBreak(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const items: unknown[] = Object.values(value);
  const isTable = Array.isArray(value) && items.length > 1 && items.every(hasSeveralProperties);
  return isTable || items.some(mustBreak);
}

function hasSeveralProperties(item: unknown): boolean {
  return typeof item === 'object' && item !== null && Object.keys(item).length > 1;
}
