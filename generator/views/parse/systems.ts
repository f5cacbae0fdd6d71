import { systemNamed, SYSTEMS, type System } from '../../../runtime/core/system.js';

/** A system's name in any edition. It has no capturing group; use it with the `i` flag. */
export const SYSTEM = String.raw`(?:OS/?390|z/?OS|VSE/?ESA|z/?VSE|VSE|BS2000(?:/?OSD)?)(?![A-Z0-9])`;

/** One or more names: `z/OS, z/VSE and BS2000`. */
export const SYSTEM_LIST = String.raw`${SYSTEM}(?: ?[,/&]? ?(?:and |or )?${SYSTEM}){0,5}`;

const ANY_SYSTEM = new RegExp(`(?<![A-Z0-9])${SYSTEM}`, 'gi');
const LEADING_SYSTEMS = new RegExp(`^${SYSTEM_LIST}`, 'i');
/** "z/OS" or "For BS2000 only:" */
const SYSTEM_LABEL = new RegExp(`^(?:(?:For|On|In|Under) )?${SYSTEM_LIST}(?: only)?:?$`, 'i');

/** The systems named anywhere in a text, in the model's order. */
export function systemsIn(text: string): System[] {
  const named = (text.match(ANY_SYSTEM) ?? []).map(systemNamed);
  return SYSTEMS.filter((system) => named.includes(system));
}

/** The systems that a text opens with, and what follows them. */
export function leadingSystems(text: string): { systems: System[]; rest: string } {
  const list = LEADING_SYSTEMS.exec(text)?.[0] ?? '';
  return { systems: systemsIn(list), rest: text.slice(list.length).trim() };
}

/** The systems of a line that is no more than their names, such as `For z/OS:`. */
export function systemsOfLabel(text: string): System[] | undefined {
  return SYSTEM_LABEL.test(text) ? systemsIn(text) : undefined;
}

/** The systems of both lists. An empty list stands for all systems, so it absorbs any other. */
export function union(a: readonly System[], b: readonly System[]): System[] {
  return a.length === 0 || b.length === 0 ? [] : SYSTEMS.filter((system) => a.includes(system) || b.includes(system));
}

export function sameSystems(a: readonly System[], b: readonly System[]): boolean {
  return a.join() === b.join();
}

/** The named systems that `allowed` lacks. An empty `allowed` stands for every system. */
export function systemsNotIn(named: readonly System[], allowed: readonly System[]): System[] {
  return allowed.length === 0 ? [] : named.filter((system) => !allowed.includes(system));
}
