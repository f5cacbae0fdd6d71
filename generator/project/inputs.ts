// Finds and loads the files that settings name.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf } from '../../runtime/core/wording.js';
import { compareText, type Diagnostic } from '../read/diagnostic.js';
import { MAX_ERRATA_BYTES, MAX_PAGE_BYTES } from '../read/limits.js';
import type { Settings } from './settings.js';
import { advisedCommand } from './advised-command.js';
import { displayPath, fileError } from './display-path.js';
import { BUILT_IN_ERRATA_PATH, errataFoldersOf, findErrata, hasErrataName } from './errata-files.js';
import { looksLikeGlob, rootOfPattern, statOf } from './paths.js';
import { BUILT_IN_ERRATA, type ErrataSources, type Page, type Source } from '../read/source.js';

export interface Inputs {
  pages: Page[];
  errata: ErrataSources;
  diagnostics: Diagnostic[];
}

/** A file that may be a page, before it is read. */
interface PageFile {
  path: string;
  /** The user named this very file, and not only its folder or a glob. */
  named: boolean;
}

/** Hidden files, JSON (which is errata or settings), and what editors leave beside a file, such as `page.md~`. */
const NEVER_A_PAGE = /^[.#~]|~$|\.(?:json|bak|orig|rej|swp|tmp)$|___jb_\w+___$/i;

export async function loadInputs(settings: Settings): Promise<Inputs> {
  const loader = new InputLoader(settings);
  const pages: Page[] = [];
  const { pageFiles, errataFolders } = await loader.findPages();
  for (const { path, named } of pageFiles) {
    const source = loader.loadPage(path);
    if (source) pages.push({ ...source, named });
  }
  const errataFiles = findErrata(errataFolders, settings);
  const errata = {
    builtIn: loader.loadBuiltInErrata(),
    appliesBuiltIn: settings.builtInErrata ?? false,
    own: errataFiles.paths.flatMap((path) => loader.loadErrata(path) ?? []),
  };
  return { pages, errata, diagnostics: [...settings.warnings, ...loader.diagnostics, ...errataFiles.diagnostics] };
}

/** Finds and reads files. It notes each failure as a diagnostic, and goes on. */
class InputLoader {
  readonly diagnostics: Diagnostic[] = [];
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /**
   * Lists the files in order of path, each once, however many patterns or links lead to it. It also gives the folders
   * whose errata go with them.
   */
  async findPages(): Promise<{ pageFiles: PageFile[]; errataFolders: Set<string> }> {
    const { patterns, base } = this.#settings.pages;
    const byRealPath = new Map<string, PageFile>();
    const errataFolders = new Set<string>();
    for (const pattern of patterns) {
      const patternPath = resolve(base, pattern);
      const paths = await this.#expand(pattern, patternPath);
      for (const folder of this.#errataFoldersFor(pattern, paths)) errataFolders.add(folder);
      for (const path of paths) {
        if (this.#isErrata(path)) continue;
        const realPath = this.#tryToRead(path, () => realpathSync.native(path));
        if (realPath === undefined) continue;
        const wasNamed = byRealPath.get(realPath)?.named ?? false;
        byRealPath.set(realPath, { path, named: wasNamed || path === patternPath });
      }
    }
    const pageFiles = [...byRealPath.values()].sort((a, b) => compareText(a.path, b.path));
    return { pageFiles, errataFolders };
  }

  loadPage(path: string): Source | undefined {
    return this.#tryToRead(path, () => {
      // A file over the limit is not read. Blank bytes stand in for it, just enough to be refused later.
      const isTooLarge = statSync(path).size > MAX_PAGE_BYTES;
      const content = isTooLarge ? new Uint8Array(MAX_PAGE_BYTES + 1) : readFileSync(path);
      return { file: displayPath(path, this.#settings.cwd), content };
    });
  }

  loadErrata(path: string): Source | undefined {
    return this.#tryToRead(path, () => {
      if (statSync(path).size > MAX_ERRATA_BYTES) {
        this.#report(
          path,
          `The file is larger than ${MAX_ERRATA_BYTES / 2 ** 20} MiB, which is the limit. Shorten it.`,
        );
        return undefined;
      }
      return { file: displayPath(path, this.#settings.cwd), content: readFileSync(path) };
    });
  }

  /** An installation that was stripped of spec/ fails only the runs that ask for our errata. */
  loadBuiltInErrata(): Source[] {
    if (!this.#settings.builtInErrata && !statOf(BUILT_IN_ERRATA_PATH)) return [];
    const source = this.loadErrata(BUILT_IN_ERRATA_PATH);
    return source ? [{ ...source, file: BUILT_IN_ERRATA }] : [];
  }

  /** Lists the folders whose errata go with the files of one pattern. */
  #errataFoldersFor(pattern: string, paths: readonly string[]): string[] {
    const root = rootOfPattern(pattern, this.#settings.pages.base);
    const folders = new Set(paths.map((path) => dirname(path)));
    return [...folders].flatMap((folder) => errataFoldersOf(folder, root, this.#settings));
  }

  /** Whether a file holds errata. A shell names those among the pages when it expands `spec/*`. */
  #isErrata(path: string): boolean {
    return hasErrataName(path) || (this.#settings.errata?.includes(path) ?? false);
  }

  /** Lists the files of one pattern, which is a file, a folder, or else a glob. */
  async #expand(pattern: string, path: string): Promise<string[]> {
    const stats = statOf(path);
    if (!stats) {
      const matches = await expandGlob(pattern, this.#settings.pages.base);
      if (matches.length === 0) this.#report(path, missingPagesMessage(pattern, this.#settings));
      return matches;
    }
    if (!stats.isDirectory()) return [path];
    const files = this.#tryToRead(path, () => filesIn(path, this.#settings));
    if (files?.length === 0) this.#report(path, 'This folder holds no pages. Add one, or name another folder.');
    return files ?? [];
  }

  #tryToRead<T>(path: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const code = codeOf(error);
      if (code === undefined) throw error;
      if (code === 'ENOENT') this.#report(path, 'There is no such file. Check the path.');
      else this.#report(path, `This cannot be read (${code}). Check the path and its permissions.`);
      return undefined;
    }
  }

  #report(path: string, message: string): void {
    this.diagnostics.push(fileError(path, this.#settings.cwd, message));
  }
}

function filesIn(folder: string, settings: Settings): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (NEVER_A_PAGE.test(entry.name)) return [];
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return isSkippedFolder(path, settings) ? [] : filesIn(path, settings);
    // A broken link counts as a file, so that it is reported.
    const isLinkToFile = entry.isSymbolicLink() && (statOf(path)?.isFile() ?? true);
    return entry.isFile() || isLinkToFile ? [path] : [];
  });
}

function isSkippedFolder(path: string, { out, docs, templates }: Settings): boolean {
  const name = basename(path);
  // A browser saves the scripts and images of `page.html` in `page_files`.
  return name === 'node_modules' || name.endsWith('_files') || [out, docs, templates].includes(path);
}

async function expandGlob(pattern: string, base: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const paths = await glob(pattern, { cwd: base, absolute: true, expandDirectories: false });
  return paths.map((path) => resolve(path)).filter((path) => !NEVER_A_PAGE.test(basename(path)));
}

/** Says that a pattern of pages led to nothing: where it was sought, where its name came from, and what to do. */
function missingPagesMessage(pattern: string, settings: Settings): string {
  const { base } = settings.pages;
  const folder = looksLikeGlob(pattern) ? rootOfPattern(pattern, base) : dirname(resolve(base, pattern));
  return `There is no such file or folder. It was sought in ${folder}. ${originAndRemedy(settings)}`;
}

function originAndRemedy(settings: Settings): string {
  const { pages, file, cwd } = settings;
  if (pages.origin === 'caller') {
    return 'The name came from the command line, or from the option pages. Name the pages, or their folder.';
  }
  if (pages.origin === 'file' && file !== undefined) {
    return `The name came from the setting pages in ${displayPath(file, cwd)}. Correct it there.`;
  }
  const init = advisedCommand('esygen init', settings);
  return `The name is the default. Name the pages or their folder, or run "${init}" to start with an example.`;
}
