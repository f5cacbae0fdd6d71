import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { resolveSettings, settingsFiles, type Options } from './settings.js';

export interface Watched {
  /** The files and folders that a run depends on. They need not exist. */
  inputs: string[];
  /** The folders that it writes to. */
  outputs: string[];
  /** `false`: the settings are wrong, so only their files are known. */
  complete: boolean;
}

export function watchedPaths(options: Options): Watched {
  const files = settingsFiles(resolve(options.cwd ?? '.'));
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { inputs: files, outputs: [], complete: false };
  const { pages, errata, templates, out, docs } = resolved.settings;
  // Of a glob, the folder before its first special character is watched.
  const roots = pages.patterns.map((pattern) =>
    resolve(pages.base, existsSync(resolve(pages.base, pattern)) ? pattern : pattern.replace(/[^/]*[*?[{(!].*/s, '')),
  );
  const present = (paths: (string | false | undefined)[]): string[] => paths.filter((path) => typeof path === 'string');
  return {
    inputs: [...files, ...roots, ...present([errata, templates])],
    outputs: present([out, docs]),
    complete: true,
  };
}
