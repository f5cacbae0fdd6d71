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

/** Lists what changed between two editions. Each is a page, a folder, a glob, or a `.json` file from `esygen model`. */
export async function diff(
  old: string,
  now: string,
  options: Pick<Options, 'cwd' | 'errata'> = {},
): Promise<DiffResult> {
  const [before, after] = [await readEdition(old, options), await readEdition(now, options)];
  const diagnostics = [...before.diagnostics, ...after.diagnostics];
  const changes = before.model && after.model ? compareModels(before.model, after.model) : undefined;
  return {
    ok: changes !== undefined,
    breaking: changes?.some(({ breaking }) => breaking) ?? false,
    changes: changes ?? [],
    diagnostics,
  };
}

async function readEdition(
  path: string,
  options: Pick<Options, 'cwd' | 'errata'>,
): Promise<{ model: Model | undefined; diagnostics: Diagnostic[] }> {
  if (!/\.json$/i.test(path)) {
    const { ok, model, diagnostics } = await (
      await import('./read-model.js')
    ).readModel({ ...options, pages: path, strict: false });
    return { model: ok ? model : undefined, diagnostics };
  }
  try {
    return readModelFile({ file: path, content: readFileSync(resolve(options.cwd ?? '.', path)) });
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return {
      model: undefined,
      diagnostics: [
        diagnostic('error', startOf(path), `This cannot be read (${codeOf(error) ?? ''}). Check the path.`),
      ],
    };
  }
}
