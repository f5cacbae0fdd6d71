import { existsSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import type { FSWatcher } from 'chokidar';
import { messageOf } from '../../runtime/core/wording.js';
import { Cache } from '../project/cache.js';
import { diagnostic, startOf } from '../read/diagnostic.js';
import { failure, generateWith, type GenerateResult } from './generate.js';
import type { Options } from '../project/settings.js';
import { watchedPaths, type Watched } from '../project/watched-paths.js';

/** A running `watch`. */
export interface Watcher {
  /** Stops watching, once the run under way has ended. */
  close(): Promise<void>;
}

/** An editor's save is several events, which come within this many milliseconds of each other. */
const SETTLE = 10;

/** Where events may be missed, it also looks again after this many milliseconds. */
const POLL = 1000;

/**
 * Generates now, and again whenever a page, the errata, a template or the settings change. It resolves after the first
 * run, and goes on after errors. `onResult` gets the first result, and each later one that brings news.
 */
export async function watch(options: Options, onResult: (result: GenerateResult) => void): Promise<Watcher> {
  const cache = new Cache();
  let files: { watcher: FSWatcher; key: string } | undefined;
  let runs = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  let [isClosed, isDue, isBlind, lastDiagnostics] = [false, false, false, ''];

  async function run(): Promise<void> {
    isDue = false;
    if (isClosed) return;
    // The watcher is ready before the files are read, so no change can fall between the two.
    const paths = watchedPaths(options);
    const key = JSON.stringify(paths);
    if (!files || (paths.complete && key !== files.key)) {
      await files?.watcher.close();
      isBlind = paths.indirect;
      files = { watcher: await watchFiles(paths, schedule, () => (isBlind = true)), key };
    }
    const result = await generateWith(options, cache, false);
    const diagnostics = JSON.stringify(result.diagnostics);
    if (result.changes.length > 0 || diagnostics !== lastDiagnostics) onResult(result);
    lastDiagnostics = diagnostics;
  }

  function schedule(): void {
    clearTimeout(timer);
    if (isDue || isClosed) return;
    timer = setTimeout(() => {
      isDue = true;
      runs = runs.then(run).catch(fail);
    }, SETTLE);
  }

  function fail(error: unknown): void {
    onResult(failure([diagnostic('error', startOf('.'), `Watching failed: ${messageOf(error)}`)]));
  }

  await (runs = run().catch(fail));
  const poll = setInterval(() => {
    if (isBlind) schedule();
  }, POLL);
  return {
    async close() {
      isClosed = true;
      clearInterval(poll);
      clearTimeout(timer);
      await runs;
      await files?.watcher.close();
    },
  };
}

/** Watches the folders above the inputs, since a file or folder that is replaced would take its own watch with it. */
async function watchFiles({ inputs, outputs }: Watched, onChange: () => void, onError: () => void): Promise<FSWatcher> {
  const isWithin = (path: string, folder: string): boolean =>
    path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
  const existingAbove = (path: string): string =>
    existsSync(dirname(path)) ? dirname(path) : existingAbove(dirname(path));
  const matters = (path: string): boolean =>
    inputs.some(
      (input) =>
        isWithin(input, path) ||
        (isWithin(path, input) && !outputs.includes(path) && !/[/\\](?:node_modules|\.git)$/.test(path)),
    );
  const above = [...new Set(inputs.map(existingAbove))];
  const roots = above.filter((root) => !above.some((other) => other !== root && isWithin(root, other)));
  const watcher = (await import('chokidar')).watch(roots, {
    ignoreInitial: true,
    atomic: false,
    ignored: (path) => !matters(path),
  });
  // chokidar drops a change that follows another within 50 ms, so its raw events count too. A needless run finds no news.
  watcher.on('all', onChange).on('raw', onChange).on('error', onError);
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return watcher;
}
