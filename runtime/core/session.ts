import { Fault } from './error.js';
import type { System } from './system.js';

/** A node as its services see it: settings checked, defaults filled in, paths absolute. */
export interface NodeSettings {
  readonly id: number;
  readonly name: string;
  readonly os: System;
  readonly home: string;
  /** `sqlite`, or a PostgreSQL URL. */
  readonly store: string;
  readonly busyTimeout: number;
  readonly commonDataBytes: number;
  /** Paths by data set name, in capitals. */
  readonly datasets: ReadonlyMap<string, string>;
  readonly smf: readonly string[];
  readonly codePage: '037' | '1047' | '500' | '273';
}

/** Something that a service keeps between the calls of one client. */
export interface Kept {
  close(): void | Promise<void>;
}

/** One client's logon to one node. */
export interface Session {
  readonly node: NodeSettings;
  readonly user: string;
  readonly jobName: string;
  /** Writes a line to the client's log. */
  readonly log: (message: string) => void;
  /** Gives what `open` made for this session, calling it the first time. Logoff closes such things, newest first. */
  readonly keep: <T extends Kept>(open: (session: Session) => T) => T;
}

export function loggedOff(): Fault {
  return new Fault(750, 'The client has logged off. Log on again.');
}
