// Some services keep things between calls, such as locks or a run that is being built. They declare here what a refused
// call or a broken connection means for those, so that neither the transport nor esyctl need know any view.
import type { NodeSettings } from './session.js';

/** The most refusals that one call to another machine may tell of. */
export const MAX_REFUSED = 100;

/** The settings that the caller gave for the nodes of its own machine. */
export type LocalSettings = { readonly [Name in keyof NodeSettings]?: NodeSettings[Name] | undefined };

export interface Continuity {
  /** Makes what follows one client's actions on one node of another machine. */
  track(localSettings: LocalSettings): Tracker;
  /** For a service whose actions add up to a run. It hears of each refused call that may have been one of them. */
  readonly run?: {
    /** The most calls that a far side holds in memory, and what to do about it. */
    readonly maxCalls: number;
    readonly remedy: string;
    /** Whether a request ends the run: surely, or only if it succeeds. */
    ends(request: unknown): 'surely' | 'if it succeeds' | undefined;
  };
}

/** Requests are given as they go over the wire. One that is no object could not be read. */
export interface Tracker {
  /** Hears of an action that is about to be sent, and throws to refuse it. */
  begin(request: unknown): TrackedAction;
  /** Hears of a call that the client has refused. */
  noteRefused?(request: unknown): void;
  /** Whether the client holds something there, and so must hear of a break even while it makes no call. */
  isHolding?(): boolean;
  /** Hears that the connection has ended. It gives the sentences about a loss for which the next call must fail. */
  noteBreak(hadLoggedOn: boolean): string | undefined;
  /** At logoff: the sentence about work that was begun and is dropped. */
  droppedWork?(): string | undefined;
}

/** How an action fared. One that is `unheard` was sent, but the protocol refused it before it reached its service. */
export type Outcome = 'done' | 'failed' | 'unsent' | 'unheard' | 'unknown';

export interface TrackedAction {
  /** The earlier refusals that go with it. */
  readonly refused?: unknown[];
  end(outcome: Outcome): void;
}
