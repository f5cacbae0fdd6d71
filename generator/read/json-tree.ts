// Parses JSON that may have comments and trailing commas, into a tree that knows the place of each value.
import { printParseErrorCode, visit, type ParseErrorCode } from 'jsonc-parser';
import { startOf, type Place } from './diagnostic.js';
import { MAX_NESTING } from './limits.js';

export type JsonPath = readonly (string | number)[];

export type JsonNode =
  | { kind: 'literal'; at: Place; value: unknown }
  | { kind: 'array'; at: Place; items: JsonNode[] }
  | { kind: 'object'; at: Place; properties: JsonProperty[] };

/** A key and its value. An object keeps all its properties, also those whose key it has twice. */
export interface JsonProperty {
  key: string;
  at: Place;
  node: JsonNode;
}

/** A text that cannot be parsed. */
export class UnreadableJson extends Error {
  readonly at: Place;

  constructor(message: string, at: Place) {
    super(message);
    this.at = at;
  }
}

/** Parses a text in one pass. It throws at the first error or excess of depth, so that bad input costs little. */
export function parseJsonTree(text: string, file: string): JsonNode {
  // jsonc-parser counts from 0.
  const placeAt = (line: number, column: number): Place => ({ file, line: line + 1, column: column + 1 });
  const openNodes: JsonNode[] = [];
  let root: JsonNode = { kind: 'literal', at: startOf(file), value: undefined };
  let lastKey = { key: '', at: startOf(file) };

  function add(node: JsonNode): void {
    const parent = openNodes.at(-1);
    if (parent?.kind === 'array') parent.items.push(node);
    else if (parent?.kind === 'object') parent.properties.push({ key: lastKey.key, at: lastKey.at, node });
    else root = node;
  }
  function open(node: JsonNode): void {
    if (openNodes.length === MAX_NESTING) {
      throw new UnreadableJson(`The JSON nests more than ${MAX_NESTING} deep, which is the limit.`, startOf(file));
    }
    add(node);
    openNodes.push(node);
  }
  function close(): void {
    openNodes.pop();
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) =>
        open({ kind: 'object', at: placeAt(line, column), properties: [] }),
      onArrayBegin: (_offset, _length, line, column) => open({ kind: 'array', at: placeAt(line, column), items: [] }),
      onObjectEnd: close,
      onArrayEnd: close,
      onObjectProperty(key, _offset, _length, line, column) {
        lastKey = { key, at: placeAt(line, column) };
      },
      onLiteralValue(value: unknown, _offset, _length, line, column) {
        add({ kind: 'literal', at: placeAt(line, column), value });
      },
      onError(code, _offset, _length, line, column) {
        throw new UnreadableJson(`This is not valid JSON: ${describeError(code)}.`, placeAt(line, column));
      },
    },
    { allowTrailingComma: true },
  );
  return root;
}

/** "CommaExpected" becomes "comma expected". */
function describeError(code: ParseErrorCode): string {
  const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
  return words.toLowerCase();
}

/** Gives what `JSON.parse` would. `Object.fromEntries` makes `__proto__` a key like any other, and no prototype. */
export function valueOf(node: JsonNode): unknown {
  if (node.kind === 'literal') return node.value;
  if (node.kind === 'array') return node.items.map(valueOf);
  return Object.fromEntries(node.properties.map((property) => [property.key, valueOf(property.node)]));
}

/** Gives an item of an array, or the value of a key. Of a key that stands twice, the last counts. */
export function childOf(node: JsonNode, step: string | number): JsonNode | undefined {
  if (node.kind === 'literal') return undefined;
  if (node.kind === 'array') return node.items[Number(step)];
  return node.properties.findLast(({ key }) => key === step)?.node;
}
