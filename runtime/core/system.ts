export const SYSTEMS = ['OS/390', 'VSE/ESA', 'BS2000/OSD'] as const;

/** An operating system, under the name that the oldest edition of the manual gives it. */
export type System = (typeof SYSTEMS)[number];

/** The names that later editions use for the same systems. */
export interface SystemAliases {
  'z/OS': 'OS/390';
  'z/VSE': 'VSE/ESA';
  BS2000: 'BS2000/OSD';
}

/** A system under any of its names. */
export type SystemName = System | keyof SystemAliases;

/** The system that a name stands for. */
export type CanonicalSystem<Name> = Name extends keyof SystemAliases ? SystemAliases[Name] : Name & System;

const SPELLINGS = new Map<string, System>([
  ['OS390', 'OS/390'],
  ['ZOS', 'OS/390'],
  ['VSEESA', 'VSE/ESA'],
  ['ZVSE', 'VSE/ESA'],
  ['VSE', 'VSE/ESA'],
  ['BS2000OSD', 'BS2000/OSD'],
  ['BS2000', 'BS2000/OSD'],
]);

/** The system that a name of any edition stands for, in any letter case, with or without its slash. */
export function systemNamed(name: string): System | undefined {
  return SPELLINGS.get(name.toUpperCase().replace(/[\s/]/g, ''));
}

/** The system that an option `os` names. Without one, it is the first that a view has, as a rule OS/390. */
export function chosenSystem({ systems }: { systems: readonly System[] }, os: unknown): System {
  const system =
    os === undefined ? SYSTEMS.find((it) => systems.includes(it)) : systemNamed(typeof os === 'string' ? os : '');
  if (!system) throw new TypeError('os must be OS/390 or z/OS, VSE/ESA or z/VSE, or BS2000.');
  return system;
}
