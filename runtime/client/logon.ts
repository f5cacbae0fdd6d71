import { userInfo } from 'node:os';
import { parse } from 'node:path';
import type { Endpoint } from '../core/endpoint.js';
import type { Caller } from '../core/session.js';
import type { CanonicalSystem, SystemName } from '../core/system.js';
import { printable } from '../core/wording.js';
import { UntypedClient } from './client.js';
import { LocalNode } from './local-node.js';
import { resolveSettings, type AnyNode } from './nodes.js';
import { BUILT_IN, loadContinuities } from './services.js';
import { SettingsError, type CheckedSettings, type Settings } from './settings.js';
import type { Client } from './types.js';

type NodeSystem<Node, Default> = Node extends { os: infer Name extends SystemName } ? Name : Default;

/**
 * Logs on. Nothing is opened or created until a call needs it.
 *
 * @throws {SettingsError} if the settings, or those in the home's `config.json`, cannot be used.
 */
export function logon<
  Os extends SystemName = 'OS/390',
  const Node extends NonNullable<Settings['nodes']>[number] = { id: number },
>(
  settings?: Omit<Settings, 'os' | 'nodes'> & { os?: Os | undefined; nodes?: readonly Node[] | undefined },
): Promise<Client<CanonicalSystem<NodeSystem<Node, Os>>>>;
export function logon(settings: unknown = {}): Promise<unknown> {
  return Promise.resolve(settings).then(openClient);
}

export async function openClient(given: unknown): Promise<UntypedClient> {
  const { settings, nodes } = resolveSettings(given);
  const caller = callerOf(settings);
  const open = async (node: AnyNode): Promise<Endpoint> => {
    if (!('command' in node)) return new LocalNode(node, caller, settings.services);
    // A program with no node on another machine does not pay for this code.
    const { RemoteNode } = await import('../remote/client/node.js');
    return new RemoteNode(node, caller, [...BUILT_IN.keys()], await loadContinuities());
  };
  const [first, ...others] = nodes;
  return new UntypedClient(await Promise.all([open(first), ...others.map(open)]));
}

/** The far side of another client gets its default node alone, so that no call can lead on to a third machine. */
export function openFarSide(given: unknown): UntypedClient {
  const { settings, nodes } = resolveSettings(given);
  const [first] = nodes;
  if ('command' in first)
    throw new SettingsError('The first node in its config.json has a command. Put a node of that machine first.');
  return new UntypedClient([new LocalNode(first, callerOf(settings), settings.services)]);
}

function callerOf({ user, jobName, log }: CheckedSettings): Caller {
  return {
    user: user ?? toMainframeName(loginName(), 'USER'),
    jobName: jobName ?? toMainframeName(parse(process.argv[1] ?? '').name, 'NODE'),
    // eslint-disable-next-line no-restricted-properties -- Standard error is the documented default of the log.
    log: log ?? ((message) => void process.stderr.write(`${printable(message)}\n`)),
  };
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no entry in the user database.
    return `U${process.getuid?.() ?? ''}`;
  }
}

/** Cuts a name down to what a mainframe accepts: up to 8 capitals, digits or `$#@`, with no digit first. */
function toMainframeName(name: string, fallback: string): string {
  const letters = name.toUpperCase().replace(/[^A-Z0-9$#@]/g, '');
  return letters.replace(/^\d+/, '').slice(0, 8) || fallback;
}
