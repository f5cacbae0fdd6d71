// Reads `FIELD=value` and its kin, for `esyctl find`, `esyctl process` and `esyctl smf --where`.

const OPERATORS = { '=': 'eq', '!=': 'ne', '<>': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' } as const;
const CONDITION = /^([^=<>!]+)(!=|<>|<=|>=|<|>|=)([^]*)$/;

export interface Condition {
  name: string;
  sign: keyof typeof OPERATORS;
  operator: (typeof OPERATORS)[Condition['sign']];
  text: string;
}

/** A view's value is `literal`: all that follows the sign. A `trimmed` one loses its outer blanks, and `==` means `=`. */
export function parseCondition(condition: string, values: 'literal' | 'trimmed'): Condition | undefined {
  const [, name, written, rest = ''] = CONDITION.exec(condition) ?? [];
  if (name === undefined) return undefined;
  const sign = written as Condition['sign'];
  const isDoubled = sign === '=' && /^=(?![<>])/.test(rest);
  const text = values === 'literal' ? rest : rest.slice(isDoubled ? 1 : 0).trim();
  return { name: name.trim(), sign, operator: OPERATORS[sign], text };
}

/** Reads a number such as `12`, `.5`, `1e3` or `0x80`. A whole one that would be rounded becomes a `bigint`. */
export function parseNumber(text: string): number | bigint | undefined {
  if (/^(?:[+-]?\d+|0x[\da-f]+)$/i.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i.test(text) ? Number(text) : undefined;
}
