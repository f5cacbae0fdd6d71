import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'esy-views/generator';
import { expect } from 'vitest';
import { page } from '../support/pages.js';
import { scratch } from '../support/scratch.js';

/** Makes a project with the views PRINTER and OTHER, and generates it once. `text` reads a file of its output. */
export async function generatedProject(moreFiles = {}) {
  const cwd = scratch({
    'package.json': '{}',
    'spec/printer.md': page(),
    'spec/other.md': page({ name: 'OTHER' }),
    ...moreFiles,
  });
  expect((await generate({ cwd })).ok).toBe(true);
  const out = join(cwd, 'generated');
  return { cwd, out, text: (name) => readFileSync(join(out, name), 'utf8') };
}
