import type { Session } from './session.js';

const logged = new WeakMap<Session, Set<string>>();

/** Logs a fault of the program, which would otherwise come again with each call. */
export function logOnce(session: Session, message: string): void {
  const messages = logged.get(session) ?? new Set<string>();
  if (messages.has(message)) return;
  logged.set(session, messages.add(message));
  session.log(message);
}
