import * as v from 'valibot';
import { isRecord } from '../core/criteria.js';
import { closedObject, systemSchema, validate } from '../core/schema.js';
import type { Service } from '../core/service.js';
import type { ArchiveRunner } from '../core/session.js';
import type { System, SystemAliases } from '../core/system.js';
import { CODE_PAGES, type CodePage } from '../core/ebcdic.js';

/** The settings of a node. At the top level of `Settings` they hold for every node that does not say otherwise. */
export interface NodeOptions {
  /** The system whose fields and values the node offers. Default: `'OS/390'`. */
  os?: System | keyof SystemAliases | undefined;
  /** The folder for the node's files. Default: `ESY_HOME`, else `esy-views` in the user's state directory. */
  home?: string | undefined;
  /** A `postgres://` URL, or `'sqlite'` for a file in the home. Default: `ESY_STORE`, else `'sqlite'`. */
  store?: string | undefined;
  /** How many milliseconds a call waits for a busy store before it fails with 746. Default: 10,000. */
  busyTimeout?: number | undefined;
  /** The most that all areas of COMMON-DATA may take together; 0 turns the view off. Default: 256 MiB. */
  commonDataBytes?: number | undefined;
  /** For ACCOUNTING: the path of each data set name. */
  datasets?: Readonly<Record<string, string>> | undefined;
  /** The names of the data sets that SMF records into; the last is the active one. */
  smf?: readonly string[] | undefined;
  /** The EBCDIC code page of SMF records. Default: `'037'`. */
  codePage?: CodePage | undefined;
  /** The values of DEVICE that CATALOG-UPDATE takes. Default: the usual disks and tapes. */
  devices?: readonly string[] | undefined;
  /** Default: ARCHIVE runs here, on the home's files. */
  archive?: ArchiveRunner | undefined;
}

/** What `logon` takes. A `config.json` in the home may hold the same, apart from `home`, `services` and `log`. */
export interface Settings extends NodeOptions {
  /** The user id, of up to 8 characters. Default: the login name in capitals. */
  user?: string | undefined;
  /** The name under which others see this client, of up to 8 characters. Default: the program's name in capitals. */
  jobName?: string | undefined;
  /** The nodes that calls can pick with `node` or `nodeName`; the first is the default. Default: one node, 148. */
  nodes?: readonly (NodeOptions & { id?: number | undefined; name?: string | undefined })[] | undefined;
  /** Services made with `serve`. */
  services?: readonly Service[] | undefined;
  /** Receives reports and warnings, a line at a time. Default: standard error. */
  log?: ((message: string) => void) | undefined;
}

/** Settings that cannot be used. The message names the setting and where it came from. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

const text = v.pipe(v.string(), v.nonEmpty());
const wholeNumber = (min: number, max = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max));
const name = (length: number): v.GenericSchema<string> =>
  v.pipe(
    v.string(),
    v.trimEnd(),
    v.nonEmpty(),
    v.maxLength(length),
    v.check((it) => it.isWellFormed(), 'must not hold half a character'),
  );

const capitals = (length: number): v.GenericSchema<string> => v.pipe(name(length), v.toUpperCase());

const nodeOptions = {
  os: v.optional(systemSchema),
  home: v.optional(text),
  store: v.optional(
    v.pipe(
      v.string(),
      v.trim(),
      v.regex(/^(?:sqlite$|postgres(?:ql)?:\/\/)/, 'must be a postgres:// URL, or "sqlite"'),
      // With such a character in it, a part of the password would pass for the address and show in messages.
      v.check(
        (url) => !/\/\/[^/?#]*[/?#].*@/s.test(url),
        'has an @ after a /, ? or #. Write these as %40, %2F, %3F and %23 in a password',
      ),
    ),
  ),
  busyTimeout: v.optional(wholeNumber(0, 2 ** 30)),
  commonDataBytes: v.optional(wholeNumber(0)),
  datasets: v.optional(v.record(capitals(44), text)),
  smf: v.optional(v.array(capitals(44))),
  codePage: v.optional(v.picklist(CODE_PAGES)),
  devices: v.optional(v.array(capitals(8))),
  archive: v.optional(
    v.union(
      [
        closedObject({ script: text }),
        closedObject({
          command: v.pipe(v.array(v.string()), v.nonEmpty()),
          timeout: v.optional(wholeNumber(1, 2 ** 31 - 1)),
        }),
      ],
      'must be { script: FILE }, or { command: [PROGRAM, ...ARGUMENTS] } with an optional timeout',
    ),
  ),
};

const nodeSchema = closedObject({ id: v.optional(wholeNumber(1, 99999)), name: v.optional(name(16)), ...nodeOptions });

const settingsSchema = closedObject({
  ...nodeOptions,
  user: v.optional(capitals(8)),
  jobName: v.optional(name(8)),
  nodes: v.optional(v.pipe(v.array(nodeSchema), v.nonEmpty())),
  services: v.optional(
    v.array(v.custom<Service>((it) => isRecord(it) && isRecord(it.view), 'must be a service made with serve()')),
  ),
  log: v.optional(v.custom<(message: string) => void>((it) => typeof it === 'function', 'must be a function')),
});

export type CheckedSettings = v.InferOutput<typeof settingsSchema>;
export type CheckedNode = v.InferOutput<typeof nodeSchema>;

export function checkSettings(settings: unknown, origin: string): CheckedSettings {
  const result = validate(settingsSchema, settings);
  if ('output' in result) return result.output;
  throw new SettingsError(`${origin}: ${result.problems.map(({ message }) => message).join(' ')}`);
}
