import { findNodeAtLocation, parseTree, printParseErrorCode, type ParseError } from 'jsonc-parser';
import type * as v from 'valibot';
import { decodeText } from '../../runtime/core/encoding.js';
import { validate } from '../../runtime/core/schema.js';
import { diagnostic, inFileOrder, startOf, type Diagnostic, type Place } from './diagnostic.js';
import type { Source } from './source.js';

type JsonPath = readonly (string | number)[];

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
    return node ? placeAt(node.offset) : path.length > 0 ? placeOf(path.slice(0, -1)) : startOf(file);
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
    const errors: ParseError[] = [];
    parseTree(text, errors, { disallowComments: true });
    const cause = errors[0]
      ? printParseErrorCode(errors[0].error)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase()
      : 'no text';
    return fail(
      placeAt(errors[0]?.offset ?? 0),
      `This is not valid JSON: ${cause}. Comments and trailing commas are not allowed.`,
    );
  }
  const result = validate(schema, key === undefined ? json : (json as Partial<Record<string, unknown>> | null)?.[key]);
  if ('output' in result) return { value: result.output, diagnostics: [], placeOf };
  return {
    diagnostics: inFileOrder(
      result.problems.slice(0, 100).map(({ path, message }) => diagnostic('error', placeOf(path), message)),
    ),
    placeOf,
  };
}

const MAX_DEPTH = 200;

function nestsTooDeep(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\\n]|\\.){0,10000}"|[[\]{}]/g)) {
    if (token === ']' || token === '}') depth--;
    else if (token.length === 1 && ++depth > MAX_DEPTH) return true;
  }
  return false;
}
