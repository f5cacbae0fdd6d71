// Finds and loads the files that settings name.
import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { codeOf } from '../../runtime/core/wording.js';
import { compareText, diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { MAX_PAGE_BYTES } from '../read/limits.js';
import type { Settings } from './settings.js';
import { displayPath } from './display-path.js';
import type { Page, Source } from '../read/source.js';

export interface Inputs {
  pages: Page[];
  errata: Source[];
  diagnostics: Diagnostic[];
}

export async function loadInputs(settings: Settings): Promise<Inputs> {
  const inputs: Inputs = { pages: [], errata: [], diagnostics: [] };
  const fail = (path: string, message: string): void => {
    inputs.diagnostics.push(diagnostic('error', startOf(displayPath(path, settings.cwd)), message));
  };
  const attempt = <T>(path: string, work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      const code = codeOf(error);
      if (code === undefined) throw error;
      fail(
        path,
        code === 'ENOENT'
          ? 'There is no such file. Check the path.'
          : `This cannot be read (${code}). Check the path and its permissions.`,
      );
      return undefined;
    }
  };
  const load = (path: string): Source | undefined =>
    attempt(path, () => {
      // Of a file over the limit, only the fact matters.
      const content = statSync(path).size > MAX_PAGE_BYTES ? new Uint8Array(MAX_PAGE_BYTES + 1) : readFileSync(path);
      return { file: displayPath(path, settings.cwd), content };
    });

  const found = new Map<string, { path: string; named: boolean }>();
  const errata = new Set(typeof settings.errata === 'string' ? [settings.errata] : []);
  for (const pattern of settings.pages.patterns) {
    const path = resolve(settings.pages.base, pattern);
    const stats = statOf(path);
    const paths = stats?.isDirectory()
      ? attempt(path, () => filesIn(path, settings))
      : stats
        ? [path]
        : await expand(pattern, settings);
    if (paths?.length === 0)
      fail(
        path,
        stats
          ? 'This folder holds no pages. Add one, or name another folder.'
          : 'There is no such file or folder. Name the pages, or their folder.',
      );
    for (const file of paths ?? []) {
      const real = attempt(file, () => realpathSync.native(file));
      if (real !== undefined)
        found.set(real, { path: file, named: file === path || (found.get(real)?.named ?? false) });
    }
    if (settings.errata === undefined && stats?.isDirectory() && statOf(join(path, 'errata.json')))
      errata.add(join(path, 'errata.json'));
  }
  for (const { path, named } of [...found.values()].sort((a, b) => compareText(a.path, b.path))) {
    const source = load(path);
    if (source) inputs.pages.push({ ...source, named });
  }
  inputs.errata = [...errata].flatMap((path) => load(path) ?? []);
  return inputs;
}

/** JSON is errata or settings; the rest is what editors leave beside a file. */
function isNeverAPage(name: string): boolean {
  return /^[.#~]|~$|\.(?:json|bak|orig|rej|swp|tmp)$|___jb_\w+___$/i.test(name);
}

function filesIn(folder: string, settings: Settings): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (isNeverAPage(entry.name)) return [];
    // A browser saves the scripts and images of `page.html` in `page_files`.
    if (entry.isDirectory())
      return [settings.out, settings.docs, settings.templates].includes(path) ||
        /^node_modules$|_files$/.test(entry.name)
        ? []
        : filesIn(path, settings);
    return entry.isFile() || (entry.isSymbolicLink() && statOf(path)?.isFile() !== false) ? [path] : [];
  });
}

async function expand(pattern: string, { pages }: Settings): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const paths = await glob(pattern, { cwd: pages.base, absolute: true, expandDirectories: false });
  return paths.map((path) => resolve(path)).filter((path) => !isNeverAPage(path.slice(path.lastIndexOf(sep) + 1)));
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
