// Decides which errata files go with the pages of a run.
import { readdirSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { compareText, diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { displayPath } from './display-path.js';
import { PACKAGE_ROOT } from './package-root.js';
import { foldersUpFrom, isTaken, realPathOf, rootOfPattern } from './paths.js';
import type { Settings } from './settings.js';

export const ERRATA_FILE = 'errata.json';

export const BUILT_IN_ERRATA_PATH = join(PACKAGE_ROOT, 'spec', ERRATA_FILE);

const WRONG_CASE = `This file is not used, since errata must be named ${ERRATA_FILE}, in small letters. Rename it.`;

/** Whether a file is named errata.json, in any letter case. */
export function hasErrataName(path: string): boolean {
  return basename(path).toLowerCase() === ERRATA_FILE;
}

/**
 * Lists the folders whose errata apply to the pages in `folder`: itself, and those up to `root` or to a pages folder of
 * the settings, whichever lies further out. So a page gets the same errata however it is named.
 */
export function errataFoldersOf(folder: string, root: string, { projectPages }: Settings): string[] {
  const projectRoots = projectPages.patterns.map((pattern) => rootOfPattern(pattern, projectPages.base));
  const realProjectRoots = projectRoots.map(realPathOf);
  const folders = foldersUpFrom(folder);
  const outermost = folders.findLastIndex((it) => it === root || realProjectRoots.includes(realPathOf(it)));
  return outermost === -1 ? [folder] : folders.slice(0, outermost + 1);
}

/** Lists the errata files: those that the settings name, or else those in the folders, the outer first. Each comes once. */
export function findErrata(
  folders: Iterable<string>,
  { errata, cwd }: Settings,
): { paths: string[]; diagnostics: Diagnostic[] } {
  if (errata !== undefined) return { paths: withoutRepeats(errata), diagnostics: [] };

  const sorted = [...folders].sort(outerFirst);
  const byRealPath = new Map<string, string>();
  for (const folder of sorted) {
    const path = join(folder, ERRATA_FILE);
    const realPath = realPathOf(path);
    if (isTaken(path) && !byRealPath.has(realPath)) byRealPath.set(realPath, path);
  }
  // Where the file system ignores case, Errata.json has just been found as errata.json.
  const unused = sorted.flatMap(errataNamesIn).filter((path) => !byRealPath.has(realPathOf(path)));
  const diagnostics = unused.map((path) => diagnostic('warning', startOf(displayPath(path, cwd)), WRONG_CASE));
  return { paths: [...byRealPath.values()], diagnostics };
}

/** Lists the files of a folder that are named errata.json in any letter case. */
export function errataNamesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter(hasErrataName);
    return names.map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** A file that is named twice keeps its last place, since a later erratum has the last word. */
function withoutRepeats(paths: readonly string[]): string[] {
  const realPaths = paths.map(realPathOf);
  return paths.filter((path, index) => realPaths.lastIndexOf(realPathOf(path)) === index);
}

function outerFirst(a: string, b: string): number {
  return a.split(sep).length - b.split(sep).length || compareText(a, b);
}
