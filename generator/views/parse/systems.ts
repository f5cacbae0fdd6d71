import { systemNamed, SYSTEMS, type System } from '../../../runtime/core/system.js';

/** A system's name in any edition. It has no capturing group; use it with the `i` flag. */
export const SYSTEM = String.raw`(?:OS/?390|z/?OS|VSE/?ESA|z/?VSE|VSE|BS2000(?:/?OSD)?)(?![A-Z0-9])`;

/** One or more names: `z/OS, z/VSE and BS2000`. */
export const SYSTEM_LIST = String.raw`${SYSTEM}(?: ?[,/&]? ?(?:and |or )?${SYSTEM}){0,5}`;

const ANY = new RegExp(`(?<![A-Z0-9])${SYSTEM}`, 'gi');
const LEADING = new RegExp(`^${SYSTEM_LIST}`, 'i');
const ONLY = new RegExp(
  String.raw`^\(?(?:(?:available |supported |valid )?(?:for |in |on |under )?(${SYSTEM_LIST}) only|only (?:available |supported |valid )?(?:for |in |on |under |with )?(${SYSTEM_LIST}))\)?\.?$`,
  'i',
);
const NOT = new RegExp(String.raw`^Not (?:available |supported )?(?:for|in|on|under) ${SYSTEM_LIST}\.?$`, 'i');
const LABEL = new RegExp(`^(?:(?:For|On|In|Under) )?${SYSTEM_LIST}(?: only)?:?$`, 'i');

/** The systems named anywhere in a text, in the model's order. */
export function systemsIn(text: string): System[] {
  const named = (text.match(ANY) ?? []).map(systemNamed);
  return SYSTEMS.filter((system) => named.includes(system));
}

/** The systems that a text opens with, and what follows them. */
export function leadingSystems(text: string): { systems: System[]; rest: string } {
  const list = LEADING.exec(text)?.[0] ?? '';
  return { systems: systemsIn(list), rest: text.slice(list.length).trim() };
}

/** The systems of a line that is no more than their names, such as `For z/OS:`. */
export function systemsOfLabel(text: string): System[] | undefined {
  return LABEL.test(text) ? systemsIn(text) : undefined;
}

/** The systems of a sentence such as `z/OS only.` or `Not for z/VSE.` `all` are those that there would be without it. */
export function onlySystems(sentence: string, all: readonly System[] = []): System[] | undefined {
  if (NOT.test(sentence)) return otherThan(systemsIn(sentence), all);
  const match = ONLY.exec(sentence);
  return match ? systemsIn(match[1] ?? match[2] ?? '') : undefined;
}

export function otherThan(named: readonly System[], all: readonly System[] = []): System[] {
  return (all.length > 0 ? all : SYSTEMS).filter((system) => !named.includes(system));
}

/** An empty list stands for all systems, so it absorbs any other. */
export function union(a: readonly System[], b: readonly System[]): System[] {
  return a.length === 0 || b.length === 0 ? [] : SYSTEMS.filter((system) => a.includes(system) || b.includes(system));
}

export function sameSystems(a: readonly System[], b: readonly System[]): boolean {
  return a.join() === b.join();
}

/** The named systems that `allowed` lacks. */
export function beyond(named: readonly System[], allowed: readonly System[]): System[] {
  return allowed.length === 0 ? [] : named.filter((system) => !allowed.includes(system));
}
