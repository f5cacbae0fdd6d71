import { listed, normalizeName, quoted, suggestion } from '../../runtime/core/wording.js';
import type { Options } from '../project/settings.js';
import { hasFailed, type Diagnostic } from '../read/diagnostic.js';
import { explainView } from '../views/explain/index.js';
import type { CorrectedView } from '../views/page-to-model.js';
import type { Hinted } from './hint.js';
import { readPages } from './read-model.js';

export interface Explanation extends Hinted {
  lines: string[];
  /** Those of the view's own files, or all if it was not found. */
  diagnostics: Diagnostic[];
  /** Why there are no lines, if the name is at fault. */
  problem?: string;
}

const MAX_NAMES_SHOWN = 30;

/** Says what each sentence about a view, or about one of its fields, became. Names may be in any case, or camelCase. */
export async function explain(viewName: string, fieldName: string | undefined, options: Options): Promise<Explanation> {
  const { views, diagnostics, hint } = await readPages(options);
  return { ...explainAmong(views, diagnostics, viewName, fieldName), ...(hint !== undefined && { hint }) };
}

function explainAmong(
  views: readonly CorrectedView[],
  diagnostics: Diagnostic[],
  viewName: string,
  fieldName: string | undefined,
): Explanation {
  const viewNames = views.map(({ view }) => view.name);
  const corrected = views[indexOfName(viewName, viewNames)];
  if (!corrected && hasFailed(diagnostics)) return { lines: [], diagnostics };
  if (!corrected)
    return { lines: [], diagnostics: [], problem: explainUnknown('There is no view', viewName, viewNames) };

  const files = new Set([corrected.at, ...corrected.places.values()].map(({ file }) => file));
  const concernsView = ({ file, message, severity }: Diagnostic): boolean =>
    severity === 'error' || (severity === 'warning' && (files.has(file) || message.includes(corrected.view.name)));
  const own = diagnostics.filter(concernsView);
  if (fieldName === undefined) return { lines: explainView(corrected), diagnostics: own };

  const fieldNames = corrected.view.fields.map(({ name }) => name);
  const field = fieldNames[indexOfName(fieldName, fieldNames)];
  if (field === undefined) {
    return {
      lines: [],
      diagnostics: own,
      problem: explainUnknown(`${corrected.view.name} has no field`, fieldName, fieldNames),
    };
  }
  const aboutField = own.filter(({ severity, message }) => severity === 'error' || message.includes(field));
  return { lines: explainView(corrected, field), diagnostics: aboutField };
}

function indexOfName(wanted: string, names: readonly string[]): number {
  const exact = names.indexOf(wanted.toUpperCase());
  return exact >= 0 ? exact : names.findIndex((name) => normalizeName(name) === normalizeName(wanted));
}

function explainUnknown(lead: string, name: string, names: readonly string[]): string {
  const some = names.length > MAX_NAMES_SHOWN ? [...names.slice(0, MAX_NAMES_SHOWN), 'others'] : names;
  return `${lead} ${quoted(name)}.${suggestion(name, names) || ` Choose from ${listed(some)}.`}`;
}
