import { displayPath } from './display-path.js';

/** A command as a remedy gives it. It repeats `--config`, since without that it would work on another set of pages. */
export function advisedCommand(
  command: string,
  settings: { cwd: string; file: string | undefined; isChosen: boolean },
): string {
  const { cwd, file, isChosen } = settings;
  if (!isChosen || file === undefined) return command;
  return `${command} --config ${shellWord(displayPath(file, cwd))}`;
}

/** Quotes a path that a shell would split or expand. */
export function shellWord(path: string): string {
  return /^[\p{L}\p{N}_./:@+-]+$/u.test(path) ? path : `'${path.replaceAll("'", String.raw`'\''`)}'`;
}
