// The entry `esy-views/plugin`.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createUnplugin, type UnpluginInstance } from 'unplugin';
import { Cache } from './project/cache.js';
import { formatDiagnostic } from './read/diagnostic.js';
import { generateWith, type GenerateResult } from './pipeline/generate.js';
import type { Options } from './project/settings.js';
import { watch, type Watcher } from './pipeline/watch.js';
import { watchedPaths } from './project/watched-paths.js';

const NAME = 'esy-views';

/**
 * Generates before a build reads the modules, and again when a page changes. Use `.vite(options)` for Vite and Vitest,
 * `.rollup(options)` or `.esbuild(options)`. Paths count from the build's root.
 */
const plugin: UnpluginInstance<Options | undefined, false> = createUnplugin(
  (given: Options | undefined, { framework }) => {
    const options = { ...given };
    const cache = new Cache();
    let watcher: Watcher | undefined;
    let isServing = false;
    const messagesOf = ({ diagnostics }: GenerateResult): string => diagnostics.map(formatDiagnostic).join('\n');
    let failure: string | undefined;
    let hasTold = false;

    return {
      name: NAME,

      async buildStart() {
        if (isServing) return;
        if (framework !== 'esbuild')
          for (const path of watchedPaths(options).inputs.filter(existsSync)) this.addWatchFile(path);
        const result = await generateWith(options, cache, false);
        [failure, hasTold] = [result.ok ? undefined : messagesOf(result), false];
        if (failure !== undefined && framework !== 'esbuild') throw new Error(failure);
        if (result.ok && result.diagnostics.some(({ severity }) => severity === 'warning'))
          console.warn(messagesOf(result));
      },

      vite: {
        configResolved({ root }) {
          options.cwd ??= root;
        },
        // Vite sees the generated files change, and passes that on to the modules that import them.
        async configureServer({ config, ws }) {
          if (config.server.watch === null) return;
          isServing = true;
          let wasOk = true;
          await watcher?.close();
          watcher = await watch(options, (result) => {
            if (result.diagnostics.length > 0) config.logger[result.ok ? 'warn' : 'error'](messagesOf(result));
            if (!result.ok) ws.send({ type: 'error', err: { message: messagesOf(result), stack: '', plugin: NAME } });
            else if (!wasOk) ws.send({ type: 'full-reload' });
            wasOk = result.ok;
          });
        },
        closeBundle: () => watcher?.close(),
      },

      esbuild: {
        // esbuild takes files to watch only from a hook that loads something, and calls none after a failed start.
        setup(build) {
          options.cwd ??= build.initialOptions.absWorkingDir;
          build.onLoad({ filter: /./ }, () => {
            if (hasTold) return undefined;
            hasTold = true;
            const all = watchedPaths(options).inputs.flatMap(withContents);
            const errors = failure === undefined ? [] : [{ text: failure }];
            return { watchDirs: all.filter(isFolder), watchFiles: all.filter((it) => !isFolder(it)), errors };
          });
          build.onEnd(() => (failure === undefined || hasTold ? undefined : { errors: [{ text: failure }] }));
        },
      },
    };
  },
);

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** esbuild watches a folder only for its list of names. */
function withContents(path: string): string[] {
  const names = isFolder(path) ? readdirSync(path).filter((name) => name !== 'node_modules') : [];
  return [path, ...names.flatMap((name) => withContents(join(path, name)))];
}

export default plugin;
