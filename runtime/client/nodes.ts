// Completes logon's settings. What they leave open comes from the environment, then config.json, then the defaults.
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { NodeSettings } from '../core/session.js';
import { DEFAULT_CONNECT_TIMEOUT, type RemoteSettings } from '../remote/settings.js';
import { readConfig } from './config-file.js';
import { mergeLayers } from './node-settings.js';
import { checkSettings, SettingsError, type CheckedNode, type CheckedSettings } from './settings.js';

const DEFAULT_NODE = 148;

export type AnyNode = NodeSettings | RemoteSettings;

/** Gives the settings that concern the client as a whole, and its nodes, of which the first is the default. */
export function resolveSettings(options: unknown): { settings: CheckedSettings; nodes: [AnyNode, ...AnyNode[]] } {
  const given = checkSettings(options, 'logon', process.cwd());
  const mainHome = given.home ?? defaultHome();
  const config = readConfig(mainHome);
  const storeFromEnvironment = given.store === undefined ? environment('ESY_STORE') : undefined;
  const fromEnvironment = checkSettings({ store: storeFromEnvironment }, 'ESY_STORE', process.cwd());

  const resolveNode = (entry: CheckedNode): AnyNode => {
    const { id = DEFAULT_NODE, name = `NODE${id}`, home = mainHome, command } = entry;
    const values = mergeLayers([readConfig(home), fromEnvironment, given, entry]);
    if (!command) return { ...values, id, name, home };
    const { connectTimeout = DEFAULT_CONNECT_TIMEOUT, silenceTimeout } = entry;
    return { id, name, os: values.os, command, connectTimeout, silenceTimeout, localSettings: given };
  };
  const [first = {}, ...others] = given.nodes ?? config.nodes ?? [];
  const nodes: [AnyNode, ...AnyNode[]] = [resolveNode(first), ...others.map(resolveNode)];
  checkDistinct(nodes, 'id');
  checkDistinct(nodes, 'name');

  const { user = config.user, jobName = config.jobName, services = config.services, log } = given;
  return { settings: { user, jobName, services, log }, nodes };
}

function checkDistinct(nodes: readonly AnyNode[], key: 'id' | 'name'): void {
  const seen = new Set<unknown>();
  for (const node of nodes) {
    if (seen.has(node[key])) throw new SettingsError(`Two nodes have the ${key} ${node[key]}. Give each its own.`);
    seen.add(node[key]);
  }
}

function defaultHome(): string {
  return resolve(environment('ESY_HOME') ?? join(stateDirectory(), 'esy-views'));
}

function stateDirectory(): string {
  const onWindows = process.platform === 'win32' ? environment('LOCALAPPDATA') : undefined;
  return environment('XDG_STATE_HOME') ?? onWindows ?? join(userFolder(), '.local', 'state');
}

function userFolder(): string {
  try {
    return homedir();
  } catch (cause) {
    // A container may run with no HOME, under a number that has no entry in the user database.
    throw new SettingsError('This user has no home folder. Set ESY_HOME to a folder that you may write to.', { cause });
  }
}

/** The value of an environment variable. An empty one counts as not set. */
function environment(name: string): string | undefined {
  return process.env[name] === '' ? undefined : process.env[name];
}
