import { messageOf } from '../../runtime/core/wording.js';
import { Cache } from '../project/cache.js';
import { diagnostic, startOf } from '../read/diagnostic.js';
import { failedResult, runGenerator, type GenerateResult } from './generate.js';
import type { Options } from '../project/settings.js';
import { watchFiles, type FileWatcher } from '../project/watch-files.js';
import { watchedPaths } from '../project/watched-paths.js';

/** A running `watch`. */
export interface Watcher {
  /** Stops watching, once the run under way has ended. */
  close(): Promise<void>;
}

/** How long a run waits for further events. An editor's save is several, which come this close to each other. */
const DEBOUNCE_MS = 10;

/** How often a run starts without an event, where events may be missed. */
const POLL_INTERVAL_MS = 1000;

/**
 * Generates now, and again whenever a page, the errata, a template or the settings change. It resolves after the first
 * run, and goes on after errors. `onResult` gets the first result, and each later one that changes a file or
 * has other diagnostics.
 */
export async function watch(options: Options, onResult: (result: GenerateResult) => void): Promise<Watcher> {
  const cache = new Cache();
  let fileWatcher: FileWatcher | undefined;
  /** The paths that `fileWatcher` covers, as JSON. */
  let watchedKey = '';
  let runs = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  let isClosed = false;
  let isRunQueued = false;
  let mayMissEvents = false;
  let lastDiagnostics = '';

  async function run(): Promise<void> {
    isRunQueued = false;
    if (isClosed) return;
    // The watcher is ready before the files are read, so no change can fall between the two.
    await updateFileWatcher();
    const result = await runGenerator(options, cache);
    const diagnostics = JSON.stringify(result.diagnostics);
    if (result.changes.length > 0 || diagnostics !== lastDiagnostics) onResult(result);
    lastDiagnostics = diagnostics;
  }

  /** Starts the file watcher, or replaces it if the settings name other paths. While they are wrong, it stays. */
  async function updateFileWatcher(): Promise<void> {
    const paths = watchedPaths(options);
    const key = JSON.stringify(paths);
    const havePathsChanged = paths.isComplete && key !== watchedKey;
    if (fileWatcher && !havePathsChanged) return;
    await fileWatcher?.close();
    mayMissEvents = paths.mayMissEvents;
    fileWatcher = await watchFiles(paths, {
      onChange: scheduleRun,
      onError() {
        mayMissEvents = true;
      },
    });
    watchedKey = key;
  }

  function scheduleRun(): void {
    clearTimeout(timer);
    if (isRunQueued || isClosed) return;
    timer = setTimeout(() => {
      isRunQueued = true;
      runs = runs.then(run).catch(reportFailure);
    }, DEBOUNCE_MS);
  }

  function reportFailure(error: unknown): void {
    onResult(failedResult([diagnostic('error', startOf('.'), `Watching failed: ${messageOf(error)}`)]));
  }

  runs = run().catch(reportFailure);
  await runs;
  const poll = setInterval(() => {
    if (mayMissEvents) scheduleRun();
  }, POLL_INTERVAL_MS);
  return {
    async close() {
      isClosed = true;
      clearInterval(poll);
      clearTimeout(timer);
      await runs;
      await fileWatcher?.close();
    },
  };
}
