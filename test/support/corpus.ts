import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'vitest';

const folder = resolve(process.env.ESY_CORPUS ?? '');

/** For tests on the vendor's pages and on real dumps, which are not part of the project. */
export const corpusTest = test.skipIf(!process.env.ESY_CORPUS || !existsSync(folder));

export const corpus = (...path) => join(folder, ...path);
