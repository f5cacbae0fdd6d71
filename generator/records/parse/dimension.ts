// Reads the number of elements that follows an array's name: `NAME (96)` or `NAME(4)`.
import type { DraftRow } from '../draft.js';

/** A dimension of 0 marks a label in assembler, and is no array. */
const DIMENSION = /^(?<name>[\w$#@*]+)\s?[([] ?(?<count>[1-9]\d*|\*|n) ?[)\]](?=\s|$)/;
const IN_BRACKETS = /^[([]\S+[)\]]$/;

/** Takes the dimension out of the tokens, which begin with the name. One element is no array. */
export function takeDimension(tokens: string[]): Pick<DraftRow, 'elements'> {
  const taken = IN_BRACKETS.test(tokens[1] ?? '') ? 2 : 1;
  const text = tokens.slice(0, taken).join(' ');
  const { count }: Partial<Record<string, string>> = DIMENSION.exec(text)?.groups ?? {};
  if (count === undefined) return {};
  tokens.splice(0, taken, text.replace(DIMENSION, '$<name>'));
  if (count === '1') return {};
  return { elements: /^\d/.test(count) ? Number(count) : 'variable' };
}
