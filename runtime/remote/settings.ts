import * as v from 'valibot';
import type { LocalSettings } from '../core/continuity.js';
import type { NodeLabel } from '../core/session.js';
import { nonEmptyText, wholeNumber } from '../core/setting.js';

/** What makes a node one on another machine. */
export interface RemoteOptions {
  /** The program and its arguments, such as `['ssh', 'munich', 'esyctl', 'node']`. No shell reads them here. */
  command?: readonly string[] | undefined;
  /** How many milliseconds the command has to answer a logon or a logoff. Default: 20,000. */
  connectTimeout?: number | undefined;
  /**
   * After how many milliseconds with no sign of life the connection counts as broken. 0 turns this off. Default: 30,000,
   * but ten minutes while a call of your own service is open.
   */
  silenceTimeout?: number | undefined;
}

export const DEFAULT_CONNECT_TIMEOUT = 20_000;

export const REMOTE_SCHEMAS = {
  command: v.optional(
    v.pipe(
      v.array(v.string(), 'must be a list such as ["ssh", "munich", "esyctl", "node"]'),
      v.check(([program]) => v.is(nonEmptyText, program), 'must begin with a program'),
      v.check((words) => !words.join().includes('\0'), 'must not hold a NUL'),
    ),
  ),
  connectTimeout: v.optional(wholeNumber(1, 2 ** 31 - 1)),
  silenceTimeout: v.optional(wholeNumber(0, 2 ** 31 - 1)),
};

export interface RemoteSettings extends NodeLabel {
  readonly command: readonly string[];
  readonly connectTimeout: number;
  readonly silenceTimeout: number | undefined;
  /** They do not apply there, but a service may have to refuse a call for that reason. */
  readonly localSettings: LocalSettings;
}
