import { loggedOff, type Kept, type NodeSettings, type Session } from '../core/session.js';

export interface OpenSession extends Session {
  /** Closes all that was kept, even if some of it fails, and gives the failures. */
  close(): Promise<unknown[]>;
  /** Whether closing it dropped work that was begun. */
  hasDroppedWork: boolean;
}

export function openSession(node: NodeSettings, caller: Pick<Session, 'user' | 'jobName' | 'log'>): OpenSession {
  const kept = new Map<unknown, Kept>();
  let closed = false;
  const session: OpenSession = {
    node,
    ...caller,
    hasDroppedWork: false,
    keep<T extends Kept>(open: (session: Session) => T): T {
      if (!kept.has(open)) {
        if (closed) throw loggedOff();
        kept.set(open, open(session));
      }
      return kept.get(open) as T;
    },
    async close() {
      closed = true;
      const failures: unknown[] = [];
      for (const [open, resource] of [...kept].reverse()) {
        try {
          const note = await resource.close();
          if (typeof note === 'string') {
            session.hasDroppedWork = true;
            caller.log(note);
          }
        } catch (error) {
          failures.push(error);
        }
        kept.delete(open);
      }
      return failures;
    },
  };
  return session;
}
