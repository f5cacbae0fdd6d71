import { sessionOf, type UntypedClient } from '../client/client.js';
import { openClient } from '../client/logon.js';
import type { Settings } from '../client/settings.js';
import type { ViewDescriptor } from '../core/descriptor.js';
import type { Service } from '../core/service.js';
import type { Session } from '../core/session.js';
import type { System } from '../core/system.js';

/** The options that every command takes. */
export interface LogonFlags {
  home?: string;
  store?: string;
  os?: System;
  user?: string;
  jobName?: string;
  dataset?: Record<string, string>;
  archiveScript?: string;
}

interface LogonOptions extends LogonFlags {
  /** The services of the user's modules. */
  services?: readonly Service[];
}

/** A command's logon. Without `--os`, a view that its system lacks gets a second one, on a system of its own. */
export class Logons {
  readonly #options: LogonOptions;
  readonly #main: UntypedClient;
  readonly #others = new Map<System, UntypedClient>();

  constructor(options: LogonOptions, main: UntypedClient) {
    this.#options = options;
    this.#main = main;
  }

  async clientFor(view: ViewDescriptor, request: unknown, chosen?: number | string): Promise<UntypedClient> {
    const node = this.#main.nodeFor(request, { node: chosen });
    const [system] = view.systems;
    // A node on another machine has its own services, and only one system.
    const usesMain = 'command' in node || this.#options.os !== undefined || view.systems.includes(node.os);
    if (usesMain || !system) return this.#main;
    const client = this.#others.get(system) ?? (await open({ ...this.#options, os: system }));
    this.#others.set(system, client);
    return client;
  }

  /** Tells a view's service on every node of a call that never became one. */
  async reportRefusal(view: ViewDescriptor, request: unknown): Promise<void> {
    const clients = new Set([this.#main, await this.clientFor(view, {}), ...this.#others.values()]);
    for (const client of clients) await client.reportRefusal(view, request);
  }

  /** It is absent if the default node is on another machine. */
  defaultSession(): Session | undefined {
    return sessionOf(this.#main);
  }

  async logoff(): Promise<void> {
    for (const client of [this.#main, ...this.#others.values()]) {
      await client.logoff();
      if (client.hasDroppedWork) process.exitCode = 1;
    }
  }
}

function open(options: LogonOptions): Promise<UntypedClient> {
  return openClient({ ...settingsOf(options), services: options.services });
}

/** The settings for `logon` that the flags stand for. */
export function settingsOf({ home, store, os, user, jobName, dataset, archiveScript }: LogonFlags): Settings {
  const archive = archiveScript === undefined ? undefined : { script: archiveScript };
  return { home, store, os, user, jobName, datasets: dataset, archive };
}

export async function withLogons(options: LogonOptions, work: (logons: Logons) => Promise<void>): Promise<void> {
  const logons = new Logons(options, await open(options));
  try {
    await work(logons);
  } finally {
    await logons.logoff();
  }
}
