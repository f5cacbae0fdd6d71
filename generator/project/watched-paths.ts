import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { findSettingsFiles, resolveSettings, type Options } from './settings.js';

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

/** The part of a glob from its first segment with a special character: `v*` and all after it in `spec/v*`. */
const GLOB_TAIL = /[^/]*[*?[{(!].*/s;

export function watchedPaths(options: Options): WatchedPaths {
  const { folder, configFile, packageFile } = findSettingsFiles(resolve(options.cwd ?? '.'));
  const settingsFiles = [configFile, packageFile];
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { inputs: settingsFiles, outputs: [], isComplete: false, mayMissEvents: false };

  const { pages, errata, templates, out, docs } = resolved.settings;
  const pageRoots = pages.patterns.map((pattern) => rootOfPattern(pattern, pages.base));
  const inputs = [...settingsFiles, ...pageRoots, errata, templates].filter((path) => typeof path === 'string');
  const outputs = [out, docs].filter((path) => path !== undefined);
  const mayMissEvents = inputs.some((path) => isLinkedOrOutside(path, folder));
  return { inputs, outputs, isComplete: true, mayMissEvents };
}

/** Gives the file or folder that a pattern names. For a glob, that is the folder before its first special character. */
function rootOfPattern(pattern: string, base: string): string {
  const path = resolve(base, pattern);
  return existsSync(path) ? path : resolve(base, pattern.replace(GLOB_TAIL, ''));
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
