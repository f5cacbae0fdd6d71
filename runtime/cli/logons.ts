import type { UntypedClient } from '../client/client.js';
import { openClient } from '../client/logon.js';
import type { ViewDescriptor } from '../core/descriptor.js';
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

/** A command's logon. Without `--os`, a view that its system lacks gets a second one, on a system of its own. */
export class Logons {
  readonly #flags: LogonFlags;
  readonly #main: UntypedClient;
  readonly #others = new Map<System, UntypedClient>();

  constructor(flags: LogonFlags) {
    this.#flags = flags;
    this.#main = this.#open(flags.os);
  }

  clientFor(view: ViewDescriptor, request: unknown): { client: UntypedClient; system: System } {
    const system = this.#main.nodeFor(request).os;
    const [viewSystem] = view.systems;
    const usesMain = this.#flags.os !== undefined || view.systems.includes(system);
    if (usesMain || !viewSystem) return { client: this.#main, system };
    const client = this.#others.get(viewSystem) ?? this.#open(viewSystem);
    this.#others.set(viewSystem, client);
    return { client, system: viewSystem };
  }

  defaultSession(): Session {
    return this.#main.sessionFor({});
  }

  async logoff(): Promise<void> {
    for (const client of [this.#main, ...this.#others.values()]) {
      await client.logoff();
      if (client.hasDroppedWork) process.exitCode = 1;
    }
  }

  #open(os: System | undefined): UntypedClient {
    const { home, store, user, jobName, dataset, archiveScript } = this.#flags;
    const archive = archiveScript === undefined ? undefined : { script: archiveScript };
    return openClient({ home, store, os, user, jobName, datasets: dataset, archive });
  }
}

export async function withLogons(flags: LogonFlags, work: (logons: Logons) => Promise<void>): Promise<void> {
  const logons = new Logons(flags);
  try {
    await work(logons);
  } finally {
    await logons.logoff();
  }
}
