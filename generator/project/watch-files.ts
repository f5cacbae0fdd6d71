// Watches the inputs of a run with chokidar.
import { existsSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import type { WatchedPaths } from './watched-paths.js';

export interface FileWatcher {
  close(): Promise<void>;
}

/** A path that ends in `node_modules` or `.git`. */
const IGNORED_FOLDER = /[/\\](?:node_modules|\.git)$/;

/** Calls `onChange` whenever an input may have changed. It resolves once the watcher is ready. */
export async function watchFiles(
  paths: WatchedPaths,
  { onChange, onError }: { onChange: () => void; onError: () => void },
): Promise<FileWatcher> {
  const roots = rootsAbove(paths.inputs);
  const { watch } = await import('chokidar');
  const watcher = watch(roots, { ignoreInitial: true, atomic: false, ignored: (path) => !isRelevant(path, paths) });
  // chokidar drops a change that follows another within 50 ms, so its raw events count too. A needless run is silent.
  watcher.on('all', onChange).on('raw', onChange).on('error', onError);
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return watcher;
}

/** Finds the folders to watch. They lie above the inputs, since one that is replaced would take its watch with it. */
function rootsAbove(inputs: readonly string[]): string[] {
  const parents = [...new Set(inputs.map(nearestExistingParent))];
  const isNested = (folder: string): boolean => parents.some((other) => other !== folder && isWithin(folder, other));
  return parents.filter((folder) => !isNested(folder));
}

function nearestExistingParent(path: string): string {
  const parent = dirname(path);
  return existsSync(parent) ? parent : nearestExistingParent(parent);
}

/** Whether a path is an input, a folder on the way to one, or something within one that a run may read. */
function isRelevant(path: string, { inputs, outputs }: WatchedPaths): boolean {
  if (inputs.some((input) => isWithin(input, path))) return true;
  if (outputs.includes(path) || IGNORED_FOLDER.test(path)) return false;
  return inputs.some((input) => isWithin(path, input));
}

function isWithin(path: string, folder: string): boolean {
  const prefix = folder.endsWith(sep) ? folder : folder + sep;
  return path === folder || path.startsWith(prefix);
}
