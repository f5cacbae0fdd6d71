import { mkdirSync } from 'node:fs';
import { Fault } from '../core/error.js';
import { codeOf } from '../core/wording.js';

/** Makes a node's home, or a folder in it, for its owner alone. */
export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (cause) {
    const remedy = 'Choose a home that you may write to, with home, --home or ESY_HOME.';
    throw new Fault(799, `The folder ${path} cannot be made (${codeOf(cause) ?? ''}). ${remedy}`, { cause });
  }
}
