// Reads the number of elements that follows an array's name: `NAME (96)` or `NAME(4)`.
import type { DraftRow } from '../draft.js';

/** A dimension of 0 marks a label in assembler, and is no array. */
const DIMENSION = /^(?<name>[\w$#@*]+)\s?[([] ?(?:1:)?(?<count>[1-9]\d*(?:, ?\d+)*|\*|n) ?[)\]](?=\s|$)/;
/** The name, the two brackets and the number may each be a word. */
const MAX_TOKENS = 4;

/** Takes the dimension out of the tokens, which begin with the name. One element is no array. */
export function takeDimension(tokens: string[]): Pick<DraftRow, 'elements'> {
  const taken = 1 + tokens.slice(0, MAX_TOKENS).findIndex((token) => /[)\]]/.test(token));
  const text = tokens.slice(0, taken).join(' ');
  const { count }: Partial<Record<string, string>> = DIMENSION.exec(text)?.groups ?? {};
  // A whole cell that only begins with brackets is the description.
  if (count === undefined || (taken > 1 && !/[)\]]$/.test(text))) return {};
  tokens.splice(0, taken, text.replace(DIMENSION, '$<name>'));
  if (count === '1') return {};
  return { elements: /^\d+$/.test(count) ? Number(count) : 'variable' };
}
