import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf } from '../../runtime/core/wording.js';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import type { Model } from '../views/model.js';
import type { Options } from '../project/settings.js';
import { compareModels } from '../views/diff/compare.js';
import type { Difference } from '../views/diff/difference.js';
import { readModelFile } from '../views/diff/model-file.js';

/** What `diff` gives. */
export interface DiffResult {
  /** Both editions could be read. */
  ok: boolean;
  /** Some change can break a caller. */
  breaking: boolean;
  changes: Difference[];
  diagnostics: Diagnostic[];
}

/** Lists what changed between two editions. Each is a page, a DDM, a folder, a glob, or a `.json` file from `esygen model`. */
export async function diff(
  old: string,
  now: string,
  options: Pick<Options, 'cwd' | 'errata'> = {},
): Promise<DiffResult> {
  let before = await readEdition(old, options);
  let after = await readEdition(now, options);
  // Errata correct the manual. Applied to a DDM that it is compared with, they would hide what the site has.
  if (isAllDdms(after) && !isAllDdms(before)) after = await readEdition(now, { ...options, errata: false });
  if (isAllDdms(before) && !isAllDdms(after)) before = await readEdition(old, { ...options, errata: false });
  const diagnostics = [...before.diagnostics, ...after.diagnostics];
  if (!before.model || !after.model) return { ok: false, breaking: false, changes: [], diagnostics };
  const changes = compareModels(before.model, after.model);
  return { ok: true, breaking: changes.some(({ breaking }) => breaking), changes, diagnostics };
}

/** One side of the comparison. After an error there is no model. */
interface Edition {
  model: Model | undefined;
  diagnostics: Diagnostic[];
}

function isAllDdms({ model }: Edition): boolean {
  return model?.views.every(({ fromDdm }) => fromDdm) ?? false;
}

async function readEdition(path: string, options: Pick<Options, 'cwd' | 'errata'>): Promise<Edition> {
  const isModelFile = /\.json$/i.test(path);
  if (!isModelFile) {
    const { readModel } = await import('./read-model.js');
    const { ok, model, diagnostics } = await readModel({ ...options, pages: path, strict: false });
    return { model: ok ? model : undefined, diagnostics };
  }
  try {
    const content = readFileSync(resolve(options.cwd ?? '.', path));
    return readModelFile({ file: path, content });
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    const message = `This cannot be read (${code}). Check the path.`;
    return { model: undefined, diagnostics: [diagnostic('error', startOf(path), message)] };
  }
}
