import { isAbsolute, relative, sep } from 'node:path';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';

/** A path as messages give it: from the working directory, unless it lies far from there. */
export function displayPath(path: string, cwd: string): string {
  const short = relative(cwd, path);
  const isFar = isAbsolute(short) || short.startsWith(`..${sep}..${sep}`);
  if (isFar) return path;
  return short === '' ? '.' : short;
}

/** Makes an error about a whole file or folder, under its display path. */
export function fileError(path: string, cwd: string, message: string): Diagnostic {
  return diagnostic('error', startOf(displayPath(path, cwd)), message);
}
