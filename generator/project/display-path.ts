import { isAbsolute, relative, sep } from 'node:path';

/** A path as messages give it: from the working directory, unless it lies far from there. */
export function displayPath(path: string, cwd: string): string {
  const short = relative(cwd, path);
  const isFar = isAbsolute(short) || short.startsWith(`..${sep}..${sep}`);
  if (isFar) return path;
  return short === '' ? '.' : short;
}
