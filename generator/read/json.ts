import { findNodeAtLocation, parseTree, printParseErrorCode, type ParseError } from 'jsonc-parser';
import type * as v from 'valibot';
import { decodeText } from '../../runtime/core/encoding.js';
import { validate } from '../../runtime/core/schema.js';
import { diagnostic, inFileOrder, startOf, type Diagnostic, type Place } from './diagnostic.js';
import type { Source } from './source.js';

type JsonPath = readonly (string | number)[];

const MAX_DEPTH = 200;
const MAX_REPORTED_PROBLEMS = 100;

/** Strings are matched whole, so that the brackets inside them do not count. */
const STRING_OR_BRACKET = /"(?:[^"\\\n]|\\.){0,10000}"|[[\]{}]/g;

export interface JsonFile<T> {
  /** Absent if there are diagnostics. */
  value?: T;
  diagnostics: Diagnostic[];
  placeOf: (path: JsonPath) => Place;
}

/** Reads a JSON file and checks it, or the part of it under `key`, so that each problem has its line and column. */
export function readJson<Schema extends v.GenericSchema>(
  { file, content }: Source,
  schema: Schema,
  key?: string,
): JsonFile<v.InferOutput<Schema>> {
  const text = typeof content === 'string' ? content.replace(/^\ufeff/, '') : (decodeText(content) ?? '');
  const placeAt = (offset: number): Place => {
    const lines = text.slice(0, offset).split('\n');
    return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  };
  let tree: ReturnType<typeof parseTree>;
  const placeOf = (path: JsonPath): Place => {
    tree ??= parseTree(text);
    const node = tree && findNodeAtLocation(tree, key === undefined ? [...path] : [key, ...path]);
    if (node) return placeAt(node.offset);
    return path.length > 0 ? placeOf(path.slice(0, -1)) : startOf(file);
  };
  const fail = (at: Place, message: string): JsonFile<never> => ({
    diagnostics: [diagnostic('error', at, message)],
    placeOf,
  });

  if (nestsTooDeep(text)) return fail(startOf(file), `The JSON nests more than ${MAX_DEPTH} deep, which is the limit.`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    const { offset, cause } = findSyntaxError(text);
    return fail(placeAt(offset), `This is not valid JSON: ${cause}. Comments and trailing commas are not allowed.`);
  }
  const selected = key === undefined ? json : (json as Partial<Record<string, unknown>> | null)?.[key];
  const result = validate(schema, selected);
  if ('output' in result) return { value: result.output, diagnostics: [], placeOf };
  const problems = result.problems.slice(0, MAX_REPORTED_PROBLEMS);
  const diagnostics = problems.map(({ path, message }) => diagnostic('error', placeOf(path), message));
  return { diagnostics: inFileOrder(diagnostics), placeOf };
}

function findSyntaxError(text: string): { offset: number; cause: string } {
  const errors: ParseError[] = [];
  parseTree(text, errors, { disallowComments: true });
  const [first] = errors;
  if (!first) return { offset: 0, cause: 'no text' };
  // "CommaExpected" becomes "comma expected".
  const words = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  return { offset: first.offset, cause: words.toLowerCase() };
}

function nestsTooDeep(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(STRING_OR_BRACKET)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    if (depth > MAX_DEPTH) return true;
  }
  return false;
}
