import { lstatSync, readdirSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { ERRATA_FILE, errataFoldersOf, errataNamesIn } from './errata-files.js';
import { rootOfPattern, statOf } from './paths.js';
import { findSettingsFiles } from './settings-files.js';
import { resolveSettings, type Options, type Settings } from './settings.js';

export interface WatchedPaths {
  /** The files and folders that a run depends on. They need not exist. */
  inputs: string[];
  /** The folders that it writes to. */
  outputs: string[];
  /** `false`: the settings are wrong, so only their files are known. */
  isComplete: boolean;
  /** An input lies behind a symbolic link or outside the project, where a change need not cause an event. */
  mayMissEvents: boolean;
}

export function watchedPaths(options: Options): WatchedPaths {
  // A value of the wrong type is for `resolveSettings` to report.
  const config = typeof options.config === 'string' && options.config !== '' ? options.config : undefined;
  const { folder, configFile, packageFile } = findSettingsFiles(resolve(options.cwd ?? '.'), config);
  const settingsFiles = [configFile, packageFile];
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { inputs: settingsFiles, outputs: [], isComplete: false, mayMissEvents: false };

  const { pages, templates, out, docs } = resolved.settings;
  const pageRoots = pages.patterns.map((pattern) => rootOfPattern(pattern, pages.base));
  const errata = errataPaths(pageRoots, resolved.settings);
  const inputs = [...settingsFiles, ...pageRoots, ...errata, templates].filter((path) => typeof path === 'string');
  const outputs = [out, docs].filter((path) => path !== undefined);
  const mayMissEvents = inputs.some((path) => isLinkedOrOutside(path, folder));
  return { inputs, outputs, isComplete: true, mayMissEvents };
}

/** Lists where errata are or may appear, beside and above the roots of the pages. A root covers those within it. */
function errataPaths(pageRoots: readonly string[], settings: Settings): string[] {
  if (settings.errata !== undefined) return settings.errata;
  const folders = pageRoots.flatMap((root) => {
    const isFile = statOf(root)?.isFile() ?? false;
    return errataFoldersOf(isFile ? dirname(root) : root, root, settings);
  });
  const outside = new Set(folders.filter((folder) => !pageRoots.includes(folder)));
  const paths = [...outside].flatMap((folder) => [join(folder, ERRATA_FILE), ...errataNamesIn(folder)]);
  return [...new Set(paths)];
}

/** Whether a path leaves the project, passes through a symbolic link, or holds one. In doubt, it does. */
function isLinkedOrOutside(path: string, project: string): boolean {
  const segments = relative(project, path).split(sep);
  if (segments[0] === '..') return true;
  try {
    let current = project;
    let isFolder = false;
    for (const segment of segments) {
      current = join(current, segment);
      const stats = lstatSync(current, { throwIfNoEntry: false });
      if (stats?.isSymbolicLink()) return true;
      isFolder = stats?.isDirectory() ?? false;
    }
    return isFolder && holdsLink(path);
  } catch {
    return true;
  }
}

function holdsLink(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return false;
    return entry.isSymbolicLink() || (entry.isDirectory() && holdsLink(join(folder, entry.name)));
  });
}
