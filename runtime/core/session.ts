import { Fault } from './error.js';
import type { System } from './system.js';

/** Where ARCHIVE's statements go: to the end of a file, or to a program, which gets `timeout` milliseconds (an hour). */
export type ArchiveRunner = { script: string } | { command: readonly string[]; timeout?: number | undefined };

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
  readonly devices: readonly string[];
  /** Absent: the local runner. */
  readonly archive: ArchiveRunner | undefined;
}

/** Something that a service keeps between the calls of one client. */
export interface Kept {
  /** If it returns a string, that tells of work that was begun and is now dropped. It goes to the log. */
  close(): unknown;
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
