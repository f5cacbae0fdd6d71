// Questions about paths that may not exist.
import { existsSync, lstatSync, realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';

const GLOB_CHARACTER = /[*?[{(!]/;

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether anything has this name, even a broken link. */
export function isTaken(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

/** The path with its symbolic links resolved. One that cannot be resolved stays as it is. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** A folder and all above it, the innermost first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

export function looksLikeGlob(pattern: string): boolean {
  return GLOB_CHARACTER.test(pattern);
}

/** Gives the file or folder that a pattern names. For a glob, that is the folder before its first wildcard. */
export function rootOfPattern(pattern: string, base: string): string {
  const segments = pattern.split('/');
  // The segments before a given one, with a slash at the end, so that "/*" has the root "/".
  const pathBefore = (index: number): string => resolve(base, [...segments.slice(0, index), ''].join('/'));
  const wildcard = segments.findIndex((segment, index) => looksLikeGlob(segment) && !existsSync(pathBefore(index + 1)));
  return wildcard === -1 ? resolve(base, pattern) : pathBefore(wildcard);
}
