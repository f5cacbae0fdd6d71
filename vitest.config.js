import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const { exports } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

// Tests import the package by its public names and get the source. The processes that they start get dist/.
const alias = Object.entries(exports)
  .filter(([, target]) => target.startsWith('./dist/'))
  .map(([entry, target]) => ({
    find: new RegExp(`^esy-views${entry.slice(1)}$`),
    replacement: fileURLToPath(new URL(target.replace('dist/', '').replace(/js$/, 'ts'), import.meta.url)),
  }));

const remoteEntry = {
  find: /^esy-views$/,
  replacement: fileURLToPath(new URL('test/support/remote-entry.ts', import.meta.url)),
};

const common = {
  setupFiles: ['test/support/setup.ts'],
  testTimeout: 60_000,
  hookTimeout: 60_000,
  // A worker loads each module once for all its files. So what a test stubs is put back before the next.
  isolate: false,
  restoreMocks: true,
  unstubEnvs: true,
  unstubGlobals: true,
  // The workers keep all cores busy, so they collect garbage seldom and without helper threads.
  execArgv: ['--max-semi-space-size=64', '--single-threaded-gc'],
};

const local = {
  resolve: { alias },
  test: { ...common, name: 'local', include: ['test/**/*.test.ts'], exclude: ['test/setups/**'] },
};

const setups = { resolve: { alias }, test: { ...common, name: 'setups', include: ['test/setups/*.test.ts'] } };

/** The services' tests once more, with each node behind `esyctl node`. */
const remote = {
  resolve: { alias: [remoteEntry, ...alias] },
  test: {
    ...common,
    name: 'remote',
    env: { ESY_TEST_REMOTE: '1' },
    include: ['test/runtime/services/**/*.test.ts'],
    // These cause faults within the process in which the service runs, need no node, or choose their own.
    exclude: [
      '**/archive/{copies,faults,properties}.test.ts',
      '**/file-maintenance/safety.test.ts',
      '**/{delays,portable,replaced}.test.ts',
    ],
  },
};

const LONG_FILES = /\/(?:docs\/.*|faults|forms|reader|properties)\.test\.ts$/;
const LOADS_COMPILER = /support\/(?:compiler|declarations|esygen|layouts|pages|sentences)\.js|\/generator\b/;

/**
 * Starts with the files that load no compiler, since starting a process and collecting garbage cost much less in a small
 * worker. Within each half the long files come first, so that the workers end together.
 */
class SmallWorkersFirst extends BaseSequencer {
  async sort(files) {
    const loadsCompiler = ({ moduleId }) => LOADS_COMPILER.test(readFileSync(moduleId, 'utf8'));
    const isLong = ({ moduleId }) => LONG_FILES.test(moduleId);
    const sorted = await super.sort(files);
    return sorted.toSorted((a, b) => loadsCompiler(a) - loadsCompiler(b) || isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    // Many tests wait for a process or a timer, so 2 cores keep a third worker busy.
    maxWorkers: 3,
    sequence: { sequencer: SmallWorkersFirst },
    projects: process.env.ESY_TEST_ALL ? [local, remote, setups] : [local],
  },
});
