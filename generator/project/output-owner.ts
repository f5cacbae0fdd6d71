// Keeps two sets of settings out of one output folder, where each would delete the other's modules.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { Diagnostic } from '../read/diagnostic.js';
import { displayPath, fileError } from './display-path.js';
import { realPathOf, rootOfPattern } from './paths.js';
import { findSettingsFiles } from './settings-files.js';
import { resolveSettings, type Settings } from './settings.js';

/** A run with the option `config` leaves this file in each output folder. It holds the way from there to the settings. */
const OWNER_FILE = '.esygen-owner';

/** Gives an error for each output folder that belongs to other settings. */
export function checkOwners(settings: Settings): Diagnostic[] {
  const { file, cwd } = settings;
  return outputFolders(settings).flatMap((folder) => {
    const owner = recordedOwner(folder) ?? defaultOwner(folder, settings);
    if (owner === undefined || (file !== undefined && isSame(owner, file))) return [];
    const message = `This folder holds the output of ${displayPath(owner, cwd)}. Give each set of pages its own "out" and "docs", or delete the folder.`;
    return [fileError(folder, cwd, message)];
  });
}

/** Records whose the output folders are, and removes the record of settings that are gone. */
export function claimFolders(settings: Settings): void {
  for (const folder of outputFolders(settings)) {
    if (recordedOwner(folder) !== undefined) continue;
    const record = join(folder, OWNER_FILE);
    rmSync(record, { force: true });
    if (!settings.isChosen || settings.file === undefined) continue;
    mkdirSync(folder, { recursive: true });
    writeFileSync(record, `${relative(folder, settings.file).replaceAll(sep, '/')}\n`);
  }
}

function outputFolders({ out, docs }: Settings): string[] {
  return [out, docs].filter((folder) => folder !== undefined);
}

/** The settings that a folder's record names, if they still exist. */
function recordedOwner(folder: string): string | undefined {
  const record = join(folder, OWNER_FILE);
  if (!existsSync(record)) return undefined;
  const way = readFileSync(record, 'utf8').trim();
  const owner = resolve(folder, way);
  return way !== '' && existsSync(owner) ? owner : undefined;
}

/** A run without `config` leaves no record. Gives its settings, or else its default pages, if it writes to this folder. */
function defaultOwner(folder: string, { isChosen, cwd, pages: chosenPages }: Settings): string | undefined {
  if (!isChosen || !existsSync(folder)) return undefined;
  const resolved = resolveSettings({ cwd: findSettingsFiles(cwd).folder });
  if ('diagnostics' in resolved) return undefined;
  const { settings } = resolved;
  if (!outputFolders(settings).some((it) => isSame(it, folder))) return undefined;
  const otherRoots = rootsOf(settings.pages).filter((root) => !rootsOf(chosenPages).includes(root));
  return settings.file ?? otherRoots.find((root) => existsSync(root));
}

function rootsOf({ patterns, base }: Settings['pages']): string[] {
  return patterns.map((pattern) => rootOfPattern(pattern, base));
}

function isSame(a: string, b: string): boolean {
  return realPathOf(a) === realPathOf(b);
}
