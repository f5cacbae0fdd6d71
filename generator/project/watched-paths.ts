import { existsSync, lstatSync, readdirSync, type Stats } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { resolveSettings, settingsFiles, type Options } from './settings.js';

export interface Watched {
  /** The files and folders that a run depends on. They need not exist. */
  inputs: string[];
  /** The folders that it writes to. */
  outputs: string[];
  /** `false`: the settings are wrong, so only their files are known. */
  complete: boolean;
  /** An input lies behind a symbolic link or outside the project, where a change need not cause an event. */
  indirect: boolean;
}

export function watchedPaths(options: Options): Watched {
  const files = settingsFiles(resolve(options.cwd ?? '.'));
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { inputs: files, outputs: [], complete: false, indirect: false };
  const { pages, errata, templates, out, docs } = resolved.settings;
  // Of a glob, the folder before its first special character is watched.
  const roots = pages.patterns.map((pattern) =>
    resolve(pages.base, existsSync(resolve(pages.base, pattern)) ? pattern : pattern.replace(/[^/]*[*?[{(!].*/s, '')),
  );
  const present = (paths: (string | false | undefined)[]): string[] => paths.filter((path) => typeof path === 'string');
  const inputs = [...files, ...roots, ...present([errata, templates])];
  const indirect = inputs.some((path) => isIndirect(path, dirname(files[0])));
  return { inputs, outputs: present([out, docs]), complete: true, indirect };
}

function isIndirect(path: string, project: string): boolean {
  const steps = relative(project, path).split(sep);
  const statsAt = (count: number): Stats | undefined =>
    lstatSync(join(project, ...steps.slice(0, count)), { throwIfNoEntry: false });
  try {
    if (steps[0] === '..' || steps.some((_, index) => statsAt(index + 1)?.isSymbolicLink())) return true;
    return (statsAt(steps.length)?.isDirectory() ?? false) && holdsLink(path);
  } catch {
    return true;
  }
}

function holdsLink(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some(
    (entry) =>
      !/^(?:\.|node_modules$)/.test(entry.name) &&
      (entry.isSymbolicLink() || (entry.isDirectory() && holdsLink(join(folder, entry.name)))),
  );
}
