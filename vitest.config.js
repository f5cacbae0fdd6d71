import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const { exports } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

// Tests import the package by its public names and get the source. The processes that they start get dist/.
const alias = Object.entries(exports)
  .filter(([, target]) => target.startsWith('./dist/'))
  .map(([entry, target]) => ({
    find: new RegExp(`^esy-views${entry.slice(1)}$`),
    replacement: fileURLToPath(new URL(target.replace('dist/', '').replace(/js$/, 'ts'), import.meta.url)),
  }));

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
  },
});
