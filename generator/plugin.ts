// The entry `esy-views/plugin`.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin';
import { Cache } from './project/cache.js';
import { hasErrataName } from './project/errata-files.js';
import { formatDiagnostic } from './read/diagnostic.js';
import { runGenerator, type GenerateResult } from './pipeline/generate.js';
import { explainStrictFailure } from './pipeline/strict-failure.js';
import { isScript } from './project/settings-files.js';
import type { Options } from './project/settings.js';
import { watch, type Watcher } from './pipeline/watch.js';
import { watchedPaths } from './project/watched-paths.js';

const NAME = 'esy-views';
const GENERATOR_ENTRY = 'esy-views/generator';

/** What the hooks of one instance of the plugin share. */
interface State {
  options: Options;
  cache: Cache;
  /** Vite's dev server is running. Its watcher generates, so the start of a build need not. */
  isServing: boolean;
  /** The diagnostics of the current build, if generating failed. */
  failure: string | undefined;
  /** In the current build, esbuild has been given the files to watch, and with them any failure. */
  hasReportedToEsbuild: boolean;
}

/** The parts of webpack that the plugin uses. Its own types are not at hand, as it is no dependency of ours. */
interface WebpackCompiler {
  context: string;
  webpack: { WebpackError: new (message: string) => Error };
  hooks: {
    beforeRun: { tapPromise(name: string, run: () => Promise<void>): void };
    watchRun: { tapPromise(name: string, run: () => Promise<void>): void };
    thisCompilation: { tap(name: string, run: (compilation: WebpackCompilation) => void): void };
  };
}

interface WebpackCompilation {
  errors: Error[];
  contextDependencies: { add(path: string): void };
  fileDependencies: { add(path: string): void };
  missingDependencies: { add(path: string): void };
}

/**
 * Generates before a build reads the modules, and again when a page changes. Use `.vite(options)` for Vite and Vitest,
 * `.rollup(options)`, `.esbuild(options)` or `.webpack(options)`. Paths count from the build's root.
 */
const plugin: UnpluginInstance<Options | undefined, false> = createUnplugin(
  (given: Options | undefined, { framework }) => {
    const state: State = {
      options: { ...given },
      cache: new Cache(),
      isServing: false,
      failure: undefined,
      hasReportedToEsbuild: false,
    };
    const isEsbuild = framework === 'esbuild';

    return {
      name: NAME,
      async buildStart() {
        if (state.isServing || framework === 'webpack') return;
        if (!isEsbuild) {
          // Errata are watched even while they are missing, since creating them changes the modules.
          const inputs = watchedPaths(state.options).inputs.filter((path) => existsSync(path) || hasErrataName(path));
          for (const path of inputs) this.addWatchFile(path);
        }
        await generateForBuild(state);
        state.hasReportedToEsbuild = false;
        if (state.failure !== undefined && !isEsbuild) throw new Error(state.failure);
      },
      vite: viteHooks(state),
      esbuild: esbuildHooks(state),
      webpack: (compiler: WebpackCompiler) => hookIntoWebpack(compiler, state),
    };
  },
);

/** Generates, prints any warnings, and keeps a failure for the bundler to report. */
async function generateForBuild(state: State): Promise<void> {
  const result = await runGenerator(state.options, state.cache);
  state.failure = result.ok ? undefined : formatDiagnostics(result);
  const hasWarnings = result.diagnostics.some(({ severity, file }) => severity === 'warning' || isScript(file));
  if (result.ok && hasWarnings) console.warn(formatDiagnostics(result));
}

function viteHooks(state: State): NonNullable<UnpluginOptions['vite']> {
  let watcher: Watcher | undefined;
  /** The modules that read the pages through the generator, such as snapshot tests. Vite cannot know that they do. */
  const pageReaders = new Set<string>();
  return {
    configResolved({ root }) {
      state.options.cwd ??= root;
    },
    transform(code, id) {
      if (!state.isServing) return;
      if (code.includes(GENERATOR_ENTRY)) pageReaders.add(id);
      else pageReaders.delete(id);
    },
    // Vite sees the generated files change, and passes that on to the modules that import them.
    async configureServer({ config, ws, watcher: viteWatcher }) {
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
        for (const file of pageReaders) if (existsSync(file)) viteWatcher.emit('change', file);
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

/**
 * Generates before webpack starts, since it resolves imports while `buildStart` is still running. A failure is added to
 * the build's errors, because throwing it would end a watch.
 */
function hookIntoWebpack({ context, hooks, webpack }: WebpackCompiler, state: State): void {
  state.options.cwd ??= context;
  hooks.beforeRun.tapPromise(NAME, () => generateForBuild(state));
  hooks.watchRun.tapPromise(NAME, () => generateForBuild(state));
  hooks.thisCompilation.tap(NAME, (compilation) => {
    for (const path of watchedPaths(state.options).inputs) {
      if (isFolder(path)) compilation.contextDependencies.add(path);
      else if (existsSync(path)) compilation.fileDependencies.add(path);
      else compilation.missingDependencies.add(path);
    }
    if (state.failure !== undefined) compilation.errors.push(new webpack.WebpackError(state.failure));
  });
}

function formatDiagnostics({ ok, diagnostics }: GenerateResult): string {
  const reason = explainStrictFailure(ok, diagnostics) ?? [];
  return diagnostics.map(formatDiagnostic).concat(reason).join('\n');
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
