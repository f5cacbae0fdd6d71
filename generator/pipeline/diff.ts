import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf } from '../../runtime/core/wording.js';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { isAboutUnknownCount } from '../views/assumed-size.js';
import { compareLayouts } from '../records/diff.js';
import { resolveSettings, type Options } from '../project/settings.js';
import { compareViewLists } from '../views/diff/compare.js';
import type { Difference } from '../views/diff/difference.js';
import type { Hinted } from './hint.js';
import { readModelFile, type Model } from './model.js';

/** What `diff` gives. */
export interface DiffResult extends Hinted {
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
  options: Pick<Options, 'cwd' | 'config' | 'errata' | 'builtInErrata'> = {},
): Promise<DiffResult> {
  // Two model files need no settings, but a file that was named must be sound.
  if (options.config !== undefined) {
    const resolved = resolveSettings(options);
    if ('diagnostics' in resolved) return { ok: false, breaking: false, changes: [], ...resolved };
  }
  let before = await readEdition(old, options);
  let after = await readEdition(now, options);
  if (isAllDdms(after) && !isAllDdms(before)) after = await readAsInstalled(now, options);
  if (isAllDdms(before) && !isAllDdms(after)) before = await readAsInstalled(old, options);
  const diagnostics = [...before.diagnostics, ...after.diagnostics];
  if (!before.model || !after.model) return { ok: false, breaking: false, changes: [], diagnostics };
  const changes = [
    ...compareViewLists(before.model.views, after.model.views),
    ...compareLayouts(before.model.records ?? [], after.model.records ?? []),
  ];
  const hint = after.hint ?? before.hint;
  return {
    ok: true,
    breaking: changes.some(({ breaking }) => breaking),
    changes,
    diagnostics,
    ...(hint !== undefined && { hint }),
  };
}

/** One side of the comparison. After an error there is no model. */
interface Edition extends Hinted {
  model: Model | undefined;
  diagnostics: Diagnostic[];
}

function isAllDdms({ model }: Edition): boolean {
  return model?.views.every(({ fromDdm }) => fromDdm) ?? false;
}

/**
 * Reads DDMs that are compared with pages. Errata correct the manual, and here they would hide what the site has. The
 * count of a multiple field is not compared, so it does not matter that it is unknown.
 */
async function readAsInstalled(path: string, options: Pick<Options, 'cwd' | 'config'>): Promise<Edition> {
  const { model, diagnostics } = await readEdition(path, { ...options, errata: false });
  return { model, diagnostics: diagnostics.filter((it) => !isAboutUnknownCount(it)) };
}

async function readEdition(
  path: string,
  options: Pick<Options, 'cwd' | 'config' | 'errata' | 'builtInErrata'>,
): Promise<Edition> {
  const isModelFile = /\.json$/i.test(path);
  if (!isModelFile) {
    const { readModel } = await import('./read-model.js');
    const { ok, model, ...messages } = await readModel({ ...options, pages: path, strict: false });
    return { model: ok ? model : undefined, ...messages };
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
