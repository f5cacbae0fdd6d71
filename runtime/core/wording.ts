import distance from 'leven';

const LONGEST_QUOTE = 60;

/** `A`, `A or B`, `A, B or C`. */
export function listed(items: readonly (string | number)[], conjunction: 'and' | 'or' = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1) ?? ''}`;
}

/** `1 entry`, `2 entries`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** A caller's value as a message shows it: on one line, and short. */
export function quoted(value: unknown): string {
  if (typeof value === 'string') {
    return printable(JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}...` : value));
  }
  if (value instanceof Uint8Array) return counted(value.length, 'byte');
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
export function folded(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, '');
}

/** ` Did you mean X?` if one of the candidates is close to the name, otherwise nothing. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  const wanted = folded(name.slice(0, 100));
  let best = { candidate: '', edits: Math.floor(wanted.length / 3) + 1 };
  for (const candidate of candidates) {
    const begun = wanted.length > 2 && folded(candidate).startsWith(wanted) && folded(candidate) !== wanted;
    const edits = begun ? 1 : distance(wanted, folded(candidate));
    if (edits < best.edits) best = { candidate, edits };
  }
  return best.candidate && ` Did you mean ${best.candidate}?`;
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
