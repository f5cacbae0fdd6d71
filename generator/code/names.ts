// Every name in generated code is made here, so this is the one place that knows of reserved words and collisions.
import type { System } from '../../runtime/core/system.js';

/** The names that a module imports or relies on, and so cannot declare. No keyword is needed: all are in lower case. */
const RESERVED = ['Criterion', 'GeneralErrorCode', 'Object', 'Uint8Array', 'View'];

/** The file names that no view may have: those of an index or a README, and those of the devices of Windows. */
const RESERVED_FILES = /^(?:index|readme|con|prn|aux|nul|com\d|lpt\d)$/;

/** How each system is spelt within an identifier. */
export const SYSTEM_WORDS: Record<System, string> = { 'OS/390': 'Os390', 'VSE/ESA': 'Vse', 'BS2000/OSD': 'Bs2000' };

function wordsOf(name: string): string[] {
  return name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}

/** `DATA-ID` gives `DataId`. */
export function pascalCase(name: string): string {
  return wordsOf(name)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

/** `DATA-ID` gives `dataId`. */
export function camelCase(name: string): string {
  return pascalCase(name).replace(/^./, (letter) => letter.toLowerCase());
}

/** The name of a view's files, without an extension. It is never a path. */
export function fileStem(view: string): string {
  const stem = wordsOf(view).join('-');
  return RESERVED_FILES.test(stem) ? `${stem}-view` : stem;
}

/** The name of a view's descriptor, and the beginning of the names of its types. */
export function viewIdentifier(view: string): string {
  const name = pascalCase(view).replace(/^\d/, 'View$&');
  return RESERVED.includes(name) ? `${name}View` : name;
}

/** Hands out names that are unique in one scope: a second `name` becomes `name_2`. */
export class Scope {
  readonly #uses: Map<string, number>;

  constructor(taken: readonly string[] = []) {
    this.#uses = new Map(taken.map((name) => [name, 1]));
  }

  static ofModule(): Scope {
    return new Scope(RESERVED);
  }

  /** Gives the name, numbered if it is taken. No name from a page holds an underscore, so the result is free. */
  claim(name: string): string {
    const uses = (this.#uses.get(name) ?? 0) + 1;
    this.#uses.set(name, uses);
    return uses === 1 ? name : `${name}_${uses}`;
  }
}

/** Whether every object has this property. An optional one of such a name must also admit the inherited function. */
export function isInherited(property: string): boolean {
  return property in Object.prototype;
}
