import distance from 'leven';
import { isBytes, isError } from './built-ins.js';

const MAX_QUOTE_LENGTH = 60;

/** Only this much of a name is compared for a suggestion, so that a huge one costs little. */
const MAX_COMPARED_LENGTH = 100;

/** `A`, `A or B`, `A, B or C`. */
export function listed(items: readonly (string | number)[], conjunction: 'and' | 'or' = 'and'): string {
  if (items.length < 2) return items.join('');
  return `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1) ?? ''}`;
}

/** `1 entry`, `2 entries`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** A caller's value as a message shows it: on one line, and short. */
export function quoted(value: unknown): string {
  if (typeof value === 'string') {
    const shortened = value.length > MAX_QUOTE_LENGTH ? `${value.slice(0, MAX_QUOTE_LENGTH)}...` : value;
    return printable(JSON.stringify(shortened));
  }
  if (isBytes(value)) return counted(value.length, 'byte');
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Spells out the characters that a terminal would obey or an editor would hide: controls and changes of direction. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A name without what differs between its dictionary and camelCase spellings. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, '');
}

/** ` Did you mean X?` if one of the candidates is close to the name, otherwise nothing. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  const wanted = normalizeName(name.slice(0, MAX_COMPARED_LENGTH));
  const maxEdits = Math.floor(wanted.length / 3);
  let best = { candidate: '', edits: maxEdits + 1 };
  for (const candidate of candidates) {
    const normalizedCandidate = normalizeName(candidate);
    const isAbbreviation =
      wanted.length > 2 && normalizedCandidate.startsWith(wanted) && normalizedCandidate !== wanted;
    const edits = isAbbreviation ? 1 : distance(wanted, normalizedCandidate);
    if (edits < best.edits) best = { candidate, edits };
  }
  return best.candidate === '' ? '' : ` Did you mean ${best.candidate}?`;
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return isError(error) && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Finds a name in any letter case or spelling. The closest match wins, as two names may differ by a hyphen alone. */
export function findNamed<Item>(
  items: readonly Item[],
  name: string,
  nameOf: (item: Item) => string,
): Item | undefined {
  return (
    items.find((item) => nameOf(item) === name) ??
    items.find((item) => nameOf(item).toLowerCase() === name.toLowerCase()) ??
    items.find((item) => normalizeName(nameOf(item)) === normalizeName(name))
  );
}
