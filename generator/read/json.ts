import * as v from 'valibot';
import { decodeText } from '../../runtime/core/encoding.js';
import { validate } from '../../runtime/core/schema.js';
import { quoted } from '../../runtime/core/wording.js';
import { diagnostic, inFileOrder, startOf, type Diagnostic, type Place } from './diagnostic.js';
import {
  childOf,
  parseJsonTree,
  UnreadableJson,
  valueOf,
  type JsonNode,
  type JsonPath,
  type JsonProperty,
} from './json-tree.js';
import type { Source } from './source.js';

const MAX_REPORTED_PROBLEMS = 100;

export interface JsonFile<T> {
  /** Absent after an error. */
  value?: T;
  diagnostics: Diagnostic[];
  placeOf: (path: JsonPath) => Place;
}

/**
 * Reads a JSON file and checks it, or the part of it under `key`, so that each problem has its line and column.
 * Comments and trailing commas are allowed.
 */
export function readJson<Schema extends v.GenericSchema>(
  source: Source,
  schema: Schema,
  key?: string,
): JsonFile<v.InferOutput<Schema>> {
  let root: JsonNode;
  try {
    root = parseJsonTree(textOf(source), source.file);
  } catch (error) {
    if (!(error instanceof UnreadableJson)) throw error;
    return { diagnostics: [diagnostic('error', error.at, error.message)], placeOf: () => startOf(source.file) };
  }
  const selected = key === undefined ? root : childOf(root, key);
  const placeOf = (path: JsonPath): Place => (selected ? nearestNode(selected, path).at : startOf(source.file));
  const warnings = repeatedKeyWarnings(root, key).slice(0, MAX_REPORTED_PROBLEMS);

  const result = validate(schema, selected && valueOf(selected));
  if ('output' in result) return { value: result.output, diagnostics: warnings, placeOf };
  const problems = result.problems.slice(0, MAX_REPORTED_PROBLEMS);
  const errors = problems.map(({ path, message }) => diagnostic('error', placeOf(path), message));
  return { diagnostics: inFileOrder([...warnings, ...errors]), placeOf };
}

function textOf({ file, content }: Source): string {
  const text = typeof content === 'string' ? content.replace(/^\ufeff/, '') : decodeText(content);
  if (text !== undefined) return text;
  throw new UnreadableJson('This is no text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.', startOf(file));
}

/** Follows a path as far as it exists, so that a missing key is reported at its object. */
function nearestNode(node: JsonNode, [step, ...rest]: JsonPath): JsonNode {
  const child = step === undefined ? undefined : childOf(node, step);
  return child ? nearestNode(child, rest) : node;
}

/** Warns of each value that a later one of the same key replaces. With `onlyKey`, the node's other keys are not ours. */
function repeatedKeyWarnings(node: JsonNode, onlyKey?: string): Diagnostic[] {
  if (node.kind === 'literal') return [];
  if (node.kind === 'array') return onlyKey === undefined ? node.items.flatMap((it) => repeatedKeyWarnings(it)) : [];
  const properties = node.properties.filter(({ key }) => onlyKey === undefined || key === onlyKey);
  const lastByKey = new Map(properties.map((property) => [property.key, property]));
  return properties.flatMap((property) => {
    const last = lastByKey.get(property.key) ?? property;
    return last === property ? repeatedKeyWarnings(property.node) : [replacedWarning(property, last)];
  });
}

function replacedWarning({ key, at }: JsonProperty, last: JsonProperty): Diagnostic {
  const message = `The key ${quoted(key)} stands twice in this object, and only the one in line ${last.at.line} counts. Keep one.`;
  return diagnostic('warning', at, message);
}

/** An optional key, with the text that editors show for it. */
export function described<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.OptionalSchema<v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>>, undefined> {
  return v.optional(v.pipe(schema, v.description(description)));
}
