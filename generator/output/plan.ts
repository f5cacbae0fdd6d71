import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { decodeText } from '../../runtime/core/encoding.js';
import { codeOf } from '../../runtime/core/wording.js';
import type { RenderedFile } from '../read/source.js';
import { bearsMark } from './mark.js';

/** A file that differs from what the pages give. */
export interface Change {
  /** Absolute. */
  path: string;
  /** Its text now. Absent: it does not exist. */
  before?: string;
  /** Its text to be. Absent: it is to be deleted. */
  after?: string;
}

export interface OutputPlan {
  changes: Change[];
  /** Paths that we need, but where someone else's file lies. */
  foreign: string[];
}

/** Compares a folder with the files that belong in it. Line ends do not count, so that a CRLF checkout is current. */
export function planOutput(folder: string, files: readonly RenderedFile[]): OutputPlan {
  const plan: OutputPlan = { changes: [], foreign: [] };
  for (const { name, text } of files) {
    const path = join(folder, name);
    const before = textAt(path);
    if (before === text) continue;
    if (before === undefined) plan.changes.push({ path, after: text });
    else if (before !== null && bearsMark(name, before)) plan.changes.push({ path, before, after: text });
    else plan.foreign.push(path);
  }
  const wanted = new Set(files.map(({ name }) => name));
  const extensions = new Set(files.map(({ name }) => extname(name)));
  for (const name of namesIn(folder).filter((it) => !wanted.has(it) && extensions.has(extname(it)))) {
    const before = textAt(join(folder, name));
    if (before && bearsMark(name, before)) plan.changes.push({ path: join(folder, name), before });
  }
  return plan;
}

/** `undefined`: nothing is there. `null`: what is there is no plain text file, so we did not write it. */
function textAt(path: string): string | null | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  return stats.isFile() ? (decodeText(readFileSync(path)) ?? null) : null;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}
