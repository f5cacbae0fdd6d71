import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { decodeText } from '../core/encoding.js';
import type { NodeSettings } from '../core/session.js';
import { codeOf, messageOf } from '../core/wording.js';
import { UNFINISHED_BACKUP } from '../files/backup-marker.js';
import { checkSettings, SettingsError, type CheckedNode, type CheckedSettings } from './settings.js';

const DEFAULT_NODE = 148;
const DEVICES = ['3330', '3350', '3380', '3390', '3400-3', '3480', '3490', '3590', 'SYSDA', 'TAPE'];

/** Completes logon's settings: what they leave open comes from the environment, then config.json, then the defaults. */
export function resolveSettings(given: unknown): {
  settings: CheckedSettings;
  nodes: [NodeSettings, ...NodeSettings[]];
} {
  const own = anchor(checkSettings(given, 'logon'), process.cwd());
  const home = own.home ?? resolve(environment('ESY_HOME') ?? join(stateDirectory(), 'esy-views'));
  const settings = merge(readConfig(home), own, { home });
  const { store } = checkSettings({ store: own.store ?? environment('ESY_STORE') }, 'ESY_STORE');

  const resolveNode = (entry: CheckedNode): NodeSettings => {
    const layers: CheckedNode[] = [readConfig(entry.home ?? home), { store }, own, entry];
    const node = merge(...layers);
    const id = node.id ?? DEFAULT_NODE;
    return {
      id,
      name: node.name ?? `NODE${id}`,
      os: node.os ?? 'OS/390',
      home: entry.home ?? home,
      store: node.store ?? 'sqlite',
      busyTimeout: node.busyTimeout ?? 10_000,
      commonDataBytes: node.commonDataBytes ?? 256 * 2 ** 20,
      datasets: new Map(layers.flatMap(({ datasets = {} }) => Object.entries(datasets))),
      smf: node.smf ?? [],
      codePage: node.codePage ?? '037',
      devices: node.devices ?? DEVICES,
      archive: node.archive,
    };
  };
  const [first = {}, ...others] = settings.nodes ?? [];
  const nodes: [NodeSettings, ...NodeSettings[]] = [resolveNode(first), ...others.map(resolveNode)];
  for (const key of ['id', 'name'] as const) {
    const twice = nodes.find((node, index) => nodes.findIndex((other) => other[key] === node[key]) < index);
    if (twice) throw new SettingsError(`Two nodes have the ${key} ${twice[key]}. Give each its own.`);
  }
  return { settings, nodes };
}

function readConfig(home: string): CheckedSettings {
  if (existsSync(join(home, UNFINISHED_BACKUP)))
    throw new SettingsError(`The home ${home} is a backup that was not finished. Delete it, and use another.`);
  const file = join(home, 'config.json');
  let config: unknown;
  try {
    config = JSON.parse(decodeText(readFileSync(file)) ?? '');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return {};
    if (codeOf(error) === 'ENOTDIR') throw new SettingsError(`The home ${home} is not a folder. Choose another.`);
    // The parser's own message quotes the text, which may hold a password.
    const position = /at position \d+/.exec(messageOf(error))?.[0] ?? '';
    const cause =
      error instanceof SyntaxError ? `is not valid JSON ${position}`.trim() : `cannot be read (${codeOf(error) ?? ''})`;
    throw new SettingsError(`${file} ${cause}. Mend or remove it.`);
  }
  const settings = checkSettings(config, file);
  if (settings.home !== undefined) throw new SettingsError(`${file}: a home cannot name another. Remove home.`);
  return anchor(settings, home);
}

/** Makes the paths in settings absolute. */
function anchor(settings: CheckedSettings, folder: string): CheckedSettings {
  const anchorNode = <T extends CheckedNode>(node: T): T => ({
    ...node,
    home: node.home && resolve(folder, node.home),
    archive: node.archive && 'script' in node.archive ? { script: resolve(folder, node.archive.script) } : node.archive,
    datasets:
      node.datasets &&
      Object.fromEntries(Object.entries(node.datasets).map(([name, path]) => [name, resolve(folder, path)])),
  });
  return { ...anchorNode(settings), nodes: settings.nodes?.map(anchorNode) };
}

/** Later layers win, but not with `undefined`. */
function merge<T extends object>(...layers: T[]): T {
  const entries = layers.flatMap((layer) => Object.entries(layer).filter(([, value]) => value !== undefined));
  return Object.fromEntries(entries) as T;
}

function stateDirectory(): string {
  const windows = process.platform === 'win32' ? environment('LOCALAPPDATA') : undefined;
  return environment('XDG_STATE_HOME') ?? windows ?? join(homedir(), '.local', 'state');
}

/** An empty variable counts as not set. */
function environment(name: string): string | undefined {
  return process.env[name] === '' ? undefined : process.env[name];
}
