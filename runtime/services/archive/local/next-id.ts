import type { Session } from '../../../core/session.js';
import { stampAfter } from '../save-id.js';
import { readRecords, writeRecords } from './records.js';

/** Gives a new id for a save version (S) or a queued run (L). Ids strictly increase, even when the clock does not. */
export async function nextId(session: Session, letter: 'S' | 'L'): Promise<string> {
  const counter = await readRecords<string>(session, 'counter');
  const stamp = stampAfter(counter.get('last'));
  await writeRecords(session, 'counter', { last: stamp });
  return `${letter}.${stamp}`;
}
