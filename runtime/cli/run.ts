// The command `run`: one logon for a stream of calls, a line of JSON each.
import { createReadStream } from 'node:fs';
import * as v from 'valibot';
import { loadContinuities } from '../client/services.js';
import { isRecord } from '../core/criteria.js';
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { GENERAL_ERRORS, INVALID_OPERAND, ViewError } from '../core/error.js';
import { kindOf } from '../core/format.js';
import type { Row } from '../core/row.js';
import { closedObject, validate } from '../core/schema.js';
import { codeOf, findNamed } from '../core/wording.js';
import { inputLines } from './input-lines.js';
import { withLogons, type LogonFlags, type Logons } from './logons.js';
import { CliError } from './cli-error.js';
import { loadModules, type ModuleFlags } from './modules.js';
import { allViews, fieldNamed, viewNamed } from './names.js';
import { print } from './output.js';
import { parseValue, toJson } from './values.js';

const fields = v.optional(v.custom<Record<string, unknown>>(isRecord, 'must be an object of fields'), {});
const select = v.optional(v.array(v.string()));
const actionSchema = closedObject({ process: v.string(), using: fields, select });
const searchSchema = closedObject({
  find: v.string(),
  with: fields,
  where: fields,
  select,
  limit: v.optional(v.number()),
});

/** The limit for an answer. It is one line, which both sides hold in memory. */
const MAX_ANSWER_LENGTH = 2 ** 27;

const MAX_SHOWN_PROBLEMS = 3;

const USAGE = 'Send {"find": VIEW, "with": {...}} or {"process": VIEW, "using": {...}}, all on one line.';

interface Answer {
  errorCode: number;
  errorText: string;
  /** After a failure: its cause and remedy. */
  message?: string;
  /** The rows, each as JSON. */
  rows: string[];
}

export async function run(file: string | undefined, flags: LogonFlags & ModuleFlags): Promise<void> {
  const userExports = await loadModules(flags.module);
  const views = allViews(userExports.views);
  await withLogons({ ...flags, services: userExports.services }, async (logons) => {
    for await (const line of inputLines(open(file))) {
      if (typeof line === 'string' && line.trim() === '') continue;
      const answer = await answerTo(line, views, logons);
      if (answer.errorCode !== 0) process.exitCode = 1;
      await print(formatAnswer(answer));
    }
  });
}

/** Gives an answer's line. The rows are JSON already, so they are put in as text. */
function formatAnswer({ rows, ...outcome }: Answer): string {
  const withoutClosingBrace = toJson(outcome).slice(0, -1);
  return `${withoutClosingBrace},"rows":[${rows.join()}]}\n`;
}

async function* open(file = '-'): AsyncGenerator<Buffer> {
  try {
    yield* file === '-' ? process.stdin : createReadStream(file);
  } catch (error) {
    throw new CliError(
      `${file} cannot be read (${codeOf(error) ?? ''}). Name a file of JSON lines, or none for standard input.`,
    );
  }
}

async function answerTo(line: string | CliError, views: Views, logons: Logons): Promise<Answer> {
  const rows: string[] = [];
  let size = 0;
  let json: unknown;
  let call: Call | undefined;
  try {
    if (line instanceof CliError) throw line;
    json = parseJson(line);
    call = parseCall(json);
    for await (const row of perform(call, views, logons)) {
      const text = toJson(row);
      size += text.length;
      if (size > MAX_ANSWER_LENGTH) {
        throw new CliError('The answer passes 128 MiB, which is the limit. Use select or limit, or esyctl find.');
      }
      rows.push(text);
    }
    return { errorCode: 0, errorText: '', rows };
  } catch (error) {
    if (error instanceof ViewError)
      return { errorCode: error.code, errorText: error.text, message: error.message, rows };
    if (!(error instanceof CliError)) throw error;
    await reportRefusedLine(json, call && fieldsOf(call), views, logons);
    return { errorCode: INVALID_OPERAND, errorText: GENERAL_ERRORS[INVALID_OPERAND], message: error.message, rows };
  }
}

/** A line that reached no view may have been a call of a run, unless both its view and its fields are another's. */
async function reportRefusedLine(json: unknown, request: unknown, views: Views, logons: Logons): Promise<void> {
  const line = isRecord(json) ? json : {};
  const name = line.process ?? line.find;
  const named = typeof name === 'string' ? findNamed(views, name, (view) => view.name) : undefined;
  const given = Object.values(line).flatMap((part) => (isRecord(part) ? Object.keys(part) : []));
  const has = (view: ViewDescriptor, field: string): boolean => !!findNamed(Object.keys(view.fields), field, String);
  const continuities = await loadContinuities();
  for (const view of views) {
    const mayBeMeant = !named || view === named || given.some((field) => has(view, field) && !has(named, field));
    if (mayBeMeant && continuities.get(view.name)?.run) await logons.reportRefusal(view, request);
  }
}

type Views = readonly ViewDescriptor[];
type Call = v.InferOutput<typeof actionSchema | typeof searchSchema>;

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    // The parser's own message quotes the line, which may hold a password.
    throw new CliError(`The line is not valid JSON. ${USAGE}`);
  }
}

function parseCall(json: unknown): Call {
  const result = validate(isRecord(json) && 'process' in json ? actionSchema : searchSchema, json);
  if ('output' in result) return result.output;
  const messages = result.problems.slice(0, MAX_SHOWN_PROBLEMS).map(({ message }) => message);
  throw new CliError(`${messages.join(' ')} ${USAGE}`);
}

function fieldsOf(call: Call): Record<string, unknown> {
  return 'find' in call ? call.with : call.using;
}

async function* perform(call: Call, views: Views, logons: Logons): AsyncGenerator<Row> {
  const view = viewNamed(views, 'find' in call ? call.find : call.process);
  const request = byProperty(view, fieldsOf(call));
  const select = call.select?.map((name) => fieldNamed(view, name)[0]);
  const client = await logons.clientFor(view, request);
  if ('find' in call) {
    const where = byProperty(view, call.where);
    yield* client.find(view, request, { select, where, limit: call.limit });
  } else {
    yield await client.process(view, request, { select });
  }
}

function byProperty(view: ViewDescriptor, given: Record<string, unknown>): Record<string, unknown> {
  const request: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    const [property, field] = fieldNamed(view, name);
    if (property in request) throw new CliError(`${field.name} is named twice. Keep one.`);
    request[property] = kindOf(field) === 'bytes' ? decodeHexIn(field, value) : value;
  }
  return request;
}

function decodeHexIn(field: FieldDescriptor, criterion: unknown): unknown {
  const decoded = (value: unknown): unknown => (typeof value === 'string' ? parseValue(field, value) : value);
  if (Array.isArray(criterion)) return criterion.map(decoded);
  if (!isRecord(criterion)) return decoded(criterion);
  return Object.fromEntries(Object.entries(criterion).map(([operator, value]) => [operator, decoded(value)]));
}
