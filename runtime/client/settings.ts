import { basename, resolve } from 'node:path';
import * as v from 'valibot';
import { isRecord } from '../core/criteria.js';
import { closedObject, validate } from '../core/schema.js';
import type { Service } from '../core/service.js';
import { nameInCapitals, nameOfLength, wholeNumber, type SettingOptions } from '../core/setting.js';
import { REMOTE_SCHEMAS, type RemoteOptions } from '../remote/settings.js';
import { NODE_SCHEMAS, withAbsolutePaths, type NodeSettingTable } from './node-settings.js';

/** The settings of a node. At the top level of `Settings` they hold for every node of this machine that does not say otherwise. */
export interface NodeOptions extends SettingOptions<NodeSettingTable> {}

/** What `logon` takes. A `config.json` in the home may hold the same, apart from `home`, `services` and `log`. */
export interface Settings extends NodeOptions {
  /** The user id, of up to 8 characters. Default: the login name in capitals. */
  user?: string | undefined;
  /** The name under which others see this client, of up to 8 characters. Default: the program's name in capitals. */
  jobName?: string | undefined;
  /** The nodes that calls can pick with `node` or `nodeName`; the first is the default. Default: one node, 148. */
  nodes?: readonly (NodeOptions & RemoteOptions & { id?: number | undefined; name?: string | undefined })[] | undefined;
  /** Services made with `serve`. */
  services?: readonly Service[] | undefined;
  /** Receives reports and warnings, a line at a time. Default: standard error. */
  log?: ((message: string) => void) | undefined;
}

/** Settings that cannot be used. The message names the setting and where it came from. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

const nodeSchema = closedObject({
  id: v.optional(wholeNumber(1, 99999)),
  name: v.optional(nameOfLength(16)),
  ...REMOTE_SCHEMAS,
  ...NODE_SCHEMAS,
});

const settingsSchema = closedObject({
  ...NODE_SCHEMAS,
  user: v.optional(nameInCapitals(8)),
  jobName: v.optional(nameOfLength(8)),
  nodes: v.optional(v.pipe(v.array(nodeSchema), v.nonEmpty())),
  services: v.optional(
    v.array(v.custom<Service>((it) => isRecord(it) && isRecord(it.view), 'must be a service made with serve()')),
  ),
  log: v.optional(v.custom<(message: string) => void>((it) => typeof it === 'function', 'must be a function')),
});

export type CheckedSettings = v.InferOutput<typeof settingsSchema>;
export type CheckedNode = v.InferOutput<typeof nodeSchema>;

/** Checks the settings from one place, which messages call `origin`. Their relative paths count from `folder`. */
export function checkSettings(settings: unknown, origin: string, folder: string): CheckedSettings {
  const result = validate(settingsSchema, settings);
  if ('problems' in result) {
    const messages = result.problems.map(({ message }) => message);
    throw new SettingsError(`${origin}: ${messages.join(' ')}`);
  }
  const nodes = result.output.nodes?.map((node) => checkNode(withAbsolutePaths(node, folder), origin, folder));
  return { ...withAbsolutePaths(result.output, folder), nodes };
}

/** A node on another machine has settings of its own, and one given here would be ignored in silence. */
function checkNode(node: CheckedNode, origin: string, folder: string): CheckedNode {
  if (!node.command) {
    const stray = (['connectTimeout', 'silenceTimeout'] as const).find((name) => node[name] !== undefined);
    if (stray === undefined) return node;
    throw new SettingsError(`${origin}: ${stray} is for a node with a command. Add one, or remove it.`);
  }
  const given = Object.keys(NODE_SCHEMAS).find(
    (name) => name !== 'os' && node[name as keyof CheckedNode] !== undefined,
  );
  if (given !== undefined) {
    throw new SettingsError(`${origin}: a node with a command cannot have ${given}. Set it on the other machine.`);
  }
  // A bare name is looked up in PATH.
  const [program = '', ...args] = node.command;
  return { ...node, command: [basename(program) === program ? program : resolve(folder, program), ...args] };
}
