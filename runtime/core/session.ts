import { Fault, INVALID_OPERAND } from './error.js';
import type { System } from './system.js';

/**
 * A node as its services see it: settings checked, defaults filled in, paths absolute. `client/node-settings.ts` adds
 * the settings of the store and of each service to this interface.
 */
export interface NodeSettings {
  readonly id: number;
  readonly name: string;
  readonly os: System;
  readonly home: string;
}

/** All that a client knows of a node on another machine, and all that it needs to know of any. */
export type NodeLabel = Pick<NodeSettings, 'id' | 'name' | 'os'>;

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

/** Who a client is, on each of its nodes. */
export type Caller = Pick<Session, 'user' | 'jobName' | 'log'>;

export function loggedOff(): Fault {
  return new Fault(INVALID_OPERAND, 'The client has logged off. Log on again.');
}

const logged = new WeakMap<Session, Set<string>>();

/** Logs a fault of the program, which would otherwise come again with each call. */
export function logOnce(session: Session, message: string): void {
  const messages = logged.get(session) ?? new Set<string>();
  if (messages.has(message)) return;
  logged.set(session, messages.add(message));
  session.log(message);
}
