import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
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

const SET_UPS = 'test/setups/*.test.ts';
const LOADS_COMPILER = /support\/(?:compiler|declarations|esygen|layouts|pages|sentences)\.js|\/generator\b/;
const compilingFiles = globSync('test/**/*.test.ts', { cwd: import.meta.dirname, ignore: SET_UPS }).filter((path) =>
  LOADS_COMPILER.test(readFileSync(new URL(path, import.meta.url), 'utf8')),
);

/** The tests that load no compiler. Their workers stay small, and so start processes and collect garbage quickly. */
const local = {
  resolve: { alias },
  test: { ...common, name: 'local', include: ['test/**/*.test.ts'], exclude: [SET_UPS, ...compilingFiles] },
};

/** The tests that load TypeScript or the generator. They seldom wait, and each further worker must warm both up. */
const compiling = {
  resolve: { alias },
  test: { ...common, name: 'compiling', include: compilingFiles, maxWorkers: 2, sequence: { groupOrder: 1 } },
};

const setups = { resolve: { alias }, test: { ...common, name: 'setups', include: [SET_UPS] } };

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

const LONG_FILES = /\/(?:docs\/.*|backup\/.*|faults|delays|forms|reader|properties|silence|ssh)\.test\.ts$/;

/** Starts the long files first, so that the workers end together. Vitest knows the times only after a first run. */
class LongFirstSequencer extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => LONG_FILES.test(moduleId);
    const sorted = await super.sort(files);
    return [...sorted.filter(isLong), ...sorted.filter((file) => !isLong(file))];
  }
}

export default defineConfig({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    // Many tests wait for a process or a timer, so 2 cores keep four workers busy.
    maxWorkers: 4,
    sequence: { sequencer: LongFirstSequencer },
    projects: process.env.ESY_TEST_ALL ? [local, compiling, remote, setups] : [local, compiling],
  },
});
