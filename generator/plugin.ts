// The entry `esy-views/plugin`.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin';
import { Cache } from './project/cache.js';
import { hasErrataName } from './project/errata-files.js';
import { formatDiagnostic } from './read/diagnostic.js';
import { runGenerator, type GenerateResult } from './pipeline/generate.js';
import type { Options } from './project/settings.js';
import { watch, type Watcher } from './pipeline/watch.js';
import { watchedPaths } from './project/watched-paths.js';

const NAME = 'esy-views';

/** What the hooks of one instance of the plugin share. */
interface State {
  options: Options;
  /** Vite's dev server is running. Its watcher generates, so the start of a build need not. */
  isServing: boolean;
  /** The diagnostics of the current build, if generating failed. */
  failure: string | undefined;
  /** In the current build, esbuild has been given the files to watch, and with them any failure. */
  hasReportedToEsbuild: boolean;
}

/**
 * Generates before a build reads the modules, and again when a page changes. Use `.vite(options)` for Vite and Vitest,
 * `.rollup(options)` or `.esbuild(options)`. Paths count from the build's root.
 */
const plugin: UnpluginInstance<Options | undefined, false> = createUnplugin(
  (given: Options | undefined, { framework }) => {
    const state: State = { options: { ...given }, isServing: false, failure: undefined, hasReportedToEsbuild: false };
    const cache = new Cache();
    const isEsbuild = framework === 'esbuild';

    return {
      name: NAME,
      async buildStart() {
        if (state.isServing) return;
        if (!isEsbuild) {
          // Errata are watched even while they are missing, since creating them changes the modules.
          const inputs = watchedPaths(state.options).inputs.filter((path) => existsSync(path) || hasErrataName(path));
          for (const path of inputs) this.addWatchFile(path);
        }
        const result = await runGenerator(state.options, cache);
        state.failure = result.ok ? undefined : formatDiagnostics(result);
        state.hasReportedToEsbuild = false;
        if (state.failure !== undefined && !isEsbuild) throw new Error(state.failure);
        const hasWarnings = result.diagnostics.some(({ severity }) => severity === 'warning');
        if (result.ok && hasWarnings) console.warn(formatDiagnostics(result));
      },
      vite: viteHooks(state),
      esbuild: esbuildHooks(state),
    };
  },
);

function viteHooks(state: State): NonNullable<UnpluginOptions['vite']> {
  let watcher: Watcher | undefined;
  return {
    configResolved({ root }) {
      state.options.cwd ??= root;
    },
    // Vite sees the generated files change, and passes that on to the modules that import them.
    async configureServer({ config, ws }) {
      if (config.server.watch === null) return;
      state.isServing = true;
      let wasOk = true;
      await watcher?.close();
      watcher = await watch(state.options, (result) => {
        const message = formatDiagnostics(result);
        const level = result.ok ? 'warn' : 'error';
        if (result.diagnostics.length > 0) config.logger[level](message);
        if (!result.ok) ws.send({ type: 'error', err: { message, stack: '', plugin: NAME } });
        else if (!wasOk) ws.send({ type: 'full-reload' });
        wasOk = result.ok;
      });
    },
    closeBundle: () => watcher?.close(),
  };
}

/**
 * Gives esbuild the files to watch, and any failure. It takes such files only from a hook that loads something, and
 * calls no such hook after a failed start. So the first load reports both, or else the end of the build does.
 */
function esbuildHooks(state: State): NonNullable<UnpluginOptions['esbuild']> {
  return {
    setup(build) {
      state.options.cwd ??= build.initialOptions.absWorkingDir;
      build.onLoad({ filter: /./ }, () => {
        if (state.hasReportedToEsbuild) return undefined;
        state.hasReportedToEsbuild = true;
        const paths = watchedPaths(state.options).inputs.flatMap(listTree);
        return {
          watchDirs: paths.filter(isFolder),
          watchFiles: paths.filter((path) => !isFolder(path)),
          errors: state.failure === undefined ? [] : [{ text: state.failure }],
        };
      });
      build.onEnd(() => {
        if (state.failure === undefined || state.hasReportedToEsbuild) return undefined;
        return { errors: [{ text: state.failure }] };
      });
    },
  };
}

function formatDiagnostics({ diagnostics }: GenerateResult): string {
  return diagnostics.map(formatDiagnostic).join('\n');
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** Lists a path and all below it, since esbuild watches a folder only for its list of names. */
function listTree(path: string): string[] {
  const names = isFolder(path) ? readdirSync(path).filter((name) => name !== 'node_modules') : [];
  return [path, ...names.flatMap((name) => listTree(join(path, name)))];
}

export default plugin;
