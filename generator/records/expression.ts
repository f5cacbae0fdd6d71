// The small notation that locates a section, such as `(SMF4LENN - 2) / 8`. It is parsed, and never evaluated as text.
import type { Arithmetic, Comparison, Expression, FieldReference } from './model.js';

const MAX_TEXT_LENGTH = 300;
const MAX_CONSTANT = 0xffffffff;

/** A hexadecimal number, a word or decimal number, an operator of two characters, or any other character. */
const TOKEN = /X'[0-9A-F]+'|[\w$#@]+|<>|<=|>=|\S/gi;
const COMPARISONS: readonly string[] = ['=', '<>', '<', '<=', '>', '>=', '&'];

/** Text that is not in the notation. */
export class NotationError extends Error {}

/** @throws {NotationError} */
export function parseExpression(text: string): Expression {
  const parser = new Parser(text);
  const expression = parser.sum();
  parser.expectEnd();
  return expression;
}

/** Parses comparisons that are joined by `and`. @throws {NotationError} */
export function parseCondition(text: string): Comparison[] {
  const parser = new Parser(text);
  const comparisons = [parser.comparison()];
  while (parser.take('and')) comparisons.push(parser.comparison());
  parser.expectEnd();
  return comparisons;
}

class Parser {
  readonly #tokens: string[];

  constructor(text: string) {
    if (text.length > MAX_TEXT_LENGTH) throw new NotationError(`it is longer than ${MAX_TEXT_LENGTH} characters`);
    this.#tokens = text.match(TOKEN) ?? [];
  }

  /** Takes the next token if it is one of those given. */
  take(...wanted: readonly string[]): string | undefined {
    return wanted.includes(this.#tokens[0]?.toLowerCase() ?? '') ? this.#tokens.shift() : undefined;
  }

  expectEnd(): void {
    if (this.#tokens.length > 0) throw this.#expected('the end');
  }

  comparison(): Comparison {
    const left = this.sum();
    const operator = this.take(...COMPARISONS) as Comparison['operator'] | undefined;
    if (!operator) throw this.#expected(`one of ${COMPARISONS.join(' ')}`);
    return { operator, left, right: this.sum() };
  }

  sum(): Expression {
    let left = this.#product();
    for (let operator = this.take('+', '-'); operator; operator = this.take('+', '-')) {
      left = { operator: operator as Arithmetic['operator'], left, right: this.#product() };
    }
    return left;
  }

  #product(): Expression {
    let left = this.#operand();
    for (let operator = this.take('*', '/'); operator; operator = this.take('*', '/')) {
      const right = this.#operand();
      const isBadDivisor = operator === '/' && (typeof right !== 'number' || right === 0);
      if (isBadDivisor) throw new NotationError('it may divide only by a number above 0');
      left = { operator: operator as Arithmetic['operator'], left, right };
    }
    return left;
  }

  #operand(): Expression {
    if (this.take('(')) {
      const inner = this.sum();
      if (!this.take(')')) throw this.#expected('")"');
      return inner;
    }
    const first = isName(this.#tokens[1] ?? '') && this.#tokens[1]?.toLowerCase() !== 'and' && this.take('first');
    const token = this.#tokens[0] ?? '';
    const operand = isName(token) ? { field: token, ...(first && { first: true as const }) } : constantOf(token);
    if (operand === undefined) throw this.#expected("a field's name or a number of up to 4 bytes");
    this.#tokens.shift();
    return operand;
  }

  #expected(what: string): NotationError {
    const found = this.#tokens[0];
    return new NotationError(found === undefined ? `it ends before ${what}` : `"${found}" stands in place of ${what}`);
  }
}

function isName(token: string): boolean {
  return /^[A-Z_$#@][\w$#@]*$/i.test(token);
}

/** Reads `24`, `X'18'` or `0x18`. */
function constantOf(token: string): number | undefined {
  const number = token.replace(/^X'(.*)'$/i, '0x$1');
  const isNumber = /^(?:\d+|0x[0-9a-f]+)$/i.test(number);
  return isNumber && Number(number) <= MAX_CONSTANT ? Number(number) : undefined;
}

/** Gives the expression with each of its fields replaced. */
export function mapFields(expression: Expression, replace: (reference: FieldReference) => FieldReference): Expression {
  if (typeof expression === 'number') return expression;
  if ('field' in expression) return replace(expression);
  const { operator, left, right } = expression;
  return { operator, left: mapFields(left, replace), right: mapFields(right, replace) };
}

/** Lists the fields that an expression names. */
export function fieldsIn(expression: Expression): FieldReference[] {
  if (typeof expression === 'number') return [];
  if ('field' in expression) return [expression];
  return [...fieldsIn(expression.left), ...fieldsIn(expression.right)];
}

/** How the notation and TypeScript differ in writing an expression. */
export interface Dialect {
  field(reference: FieldReference): string;
  /** Wraps a division, so that it drops the remainder. */
  quotient?(division: string): string;
}

const NOTATION: Dialect = { field: ({ field }) => field };

export function printExpression(expression: Expression, dialect: Dialect = NOTATION): string {
  if (typeof expression === 'number') return String(expression);
  if ('field' in expression) return dialect.field(expression);
  const { operator, left, right } = expression;
  const rank = rankOf(expression);
  const side = (operand: Expression, needsBrackets: boolean): string => {
    const text = printExpression(operand, dialect);
    return needsBrackets ? `(${text})` : text;
  };
  const text = `${side(left, rankOf(left) < rank)} ${operator} ${side(right, rankOf(right) <= rank)}`;
  return operator === '/' && dialect.quotient ? dialect.quotient(text) : text;
}

/** How tightly an expression binds. */
function rankOf(expression: Expression): number {
  if (typeof expression === 'number' || 'field' in expression) return 3;
  return expression.operator === '*' || expression.operator === '/' ? 2 : 1;
}
