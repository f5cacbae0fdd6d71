// Where the settings are.
import { existsSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { displayPath } from './display-path.js';
import { foldersUpFrom, realPathOf } from './paths.js';

export const CONFIG_FILE = 'esygen.config.json';
export const PACKAGE_FILE = 'package.json';

const SCRIPT_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

/** The project's folder, and the two files that may hold settings. They need not exist. */
export interface SettingsFiles {
  folder: string;
  configFile: string;
  packageFile: string;
}

/**
 * Finds where the settings are or would be: in the nearest folder, from `cwd` up, that has one of the two files. With
 * `config` they are in that file, and the project is the one around it.
 */
export function findSettingsFiles(cwd: string, config?: string): SettingsFiles {
  const named = config === undefined ? undefined : resolve(cwd, config);
  const start = named === undefined ? cwd : dirname(named);
  const folder = foldersUpFrom(start).find(isProjectFolder) ?? start;
  return { folder, configFile: named ?? join(folder, CONFIG_FILE), packageFile: join(folder, PACKAGE_FILE) };
}

function isProjectFolder(folder: string): boolean {
  return existsSync(join(folder, CONFIG_FILE)) || existsSync(join(folder, PACKAGE_FILE));
}

/** Whether a run in `cwd` would look at this file without being told to. */
export function isFoundFrom(cwd: string, file: string): boolean {
  const { configFile, packageFile } = findSettingsFiles(cwd);
  return [configFile, packageFile].map(realPathOf).includes(realPathOf(file));
}

export function isScript(file: string): boolean {
  return SCRIPT_EXTENSIONS.includes(extname(file).toLowerCase());
}

/** Points out each script, from `cwd` up to the project's folder, that looks like settings. A warning would fail `strict`. */
export function noteScripts(project: string, cwd: string): Diagnostic[] {
  const message = `This file is ignored, since settings must be JSON. Put them in ${CONFIG_FILE}.`;
  return foldersUpFrom(cwd)
    .filter((folder) => folder.startsWith(project))
    .flatMap((folder) => SCRIPT_EXTENSIONS.map((extension) => join(folder, `esygen.config${extension}`)))
    .filter((path) => existsSync(path))
    .map((path) => diagnostic('note', startOf(displayPath(path, cwd)), message));
}
