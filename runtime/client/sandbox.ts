/// <reference lib="esnext.disposable" preserve="true" />
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import type { UntypedClient } from './client.js';
import { openClient, type logon } from './logon.js';
import { resolveSettings } from './nodes.js';
import { checkSettings, SettingsError, type CheckedNode, type Settings } from './settings.js';

/** A temporary home and store, and the clients that share them. */
export interface Sandbox extends AsyncDisposable {
  /** The temporary folder. */
  readonly home: string;
  /** Like `logon`, but it refuses what would lead out of the sandbox: another `home` or `store`, or a `command`. */
  readonly logon: typeof logon;
  /** Logs the clients off and deletes the folder. Calling it again does nothing. */
  close(): Promise<void>;
}

/** Makes a sandbox for a test. Its clients ignore `ESY_HOME`, `ESY_STORE` and the user's `config.json`. */
export async function createSandbox(): Promise<Sandbox> {
  const home = await mkdtemp(resolve(tmpdir(), 'esy-sandbox-'));
  const clients: UntypedClient[] = [];
  let closing: Promise<void> | undefined;
  const isClosed = (): boolean => closing !== undefined;

  async function open(settings: Settings): Promise<UntypedClient> {
    if (isClosed()) throw new SettingsError('The sandbox is closed. Make another with createSandbox.');
    refuseWayOut(checkSettings(settings, 'sandbox.logon', process.cwd()), home);
    const confined = { ...settings, home, store: 'sqlite' };
    for (const node of resolveSettings(confined).nodes) refuseWayOut(node, home);
    const client = await openClient(confined);
    clients.push(client);
    // The sandbox may have been closed meanwhile.
    if (isClosed()) await client.logoff();
    return client;
  }

  function close(): Promise<void> {
    // Only the first call reports a failure.
    if (closing) return closing.catch(() => undefined);
    closing = logOffAndDelete(clients, home);
    return closing;
  }

  const logonHere = (settings: Settings = {}): Promise<unknown> => Promise.resolve(settings).then(open);
  return { home, logon: logonHere as typeof logon, close, [Symbol.asyncDispose]: close };
}

function refuseWayOut(place: Pick<CheckedNode, 'home' | 'store'> & { command?: unknown }, home: string): void {
  const allowed = { home, store: 'sqlite', command: undefined };
  for (const name of ['home', 'store', 'command'] as const) {
    if (place[name] === undefined || place[name] === allowed[name]) continue;
    throw new SettingsError(`sandbox.logon: ${name} would lead out of the sandbox. Leave it out, or use logon.`);
  }
}

async function logOffAndDelete(clients: readonly UntypedClient[], home: string): Promise<void> {
  const logoffs = await Promise.allSettled(clients.map((client) => client.logoff()));
  await rm(home, { recursive: true, force: true, maxRetries: 3 });
  for (const logoff of logoffs) if (logoff.status === 'rejected') throw logoff.reason;
}
