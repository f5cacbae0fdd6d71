// The entry `esy-views/plugin`.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createUnplugin, type UnpluginInstance } from 'unplugin';
import { Cache } from './cache.js';
import { formatDiagnostic } from './diagnostic.js';
import { generateWith, type GenerateResult } from './generate.js';
import type { Options } from './settings.js';
import { watch, type Watcher } from './watch.js';
import { watchedPaths } from './watched.js';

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
    const existingInputs = (): string[] => watchedPaths(options).inputs.filter((path) => existsSync(path));

    return {
      name: NAME,

      async buildStart() {
        if (isServing) return;
        if (framework !== 'esbuild') for (const path of existingInputs()) this.addWatchFile(path);
        const result = await generateWith(options, cache, false);
        if (!result.ok) throw new Error(messagesOf(result));
        if (result.diagnostics.some(({ severity }) => severity === 'warning')) console.warn(messagesOf(result));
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
        // esbuild takes files to watch only from a hook that loads something, and a folder only for its list of names.
        setup(build) {
          options.cwd ??= build.initialOptions.absWorkingDir;
          build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
            if (!watchedPaths(options).outputs.some((folder) => path.startsWith(folder))) return undefined;
            const isFolder = (it: string): boolean => statSync(it, { throwIfNoEntry: false })?.isDirectory() ?? false;
            const inside = (it: string): string[] =>
              (isFolder(it)
                ? readdirSync(it).flatMap((name) => (name === 'node_modules' ? [] : inside(join(it, name))))
                : []
              ).concat(it);
            const all = existingInputs().flatMap(inside);
            return { watchDirs: all.filter(isFolder), watchFiles: all.filter((it) => !isFolder(it)) };
          });
        },
      },
    };
  },
);

export default plugin;
