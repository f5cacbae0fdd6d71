import { isDeepStrictEqual } from 'node:util';
import { SYSTEMS } from '../../../runtime/core/system.js';
import { suggestion } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import { readJson } from '../../read/json.js';
import type { View } from '../model.js';
import type { ParsedView } from '../parse/index.js';
import type { Source } from '../../read/source.js';
import { correctField, missingTargets, settles } from './field.js';
import { errataSchema, type Erratum } from './schema.js';

export interface PlacedErratum extends Erratum {
  at: Place;
}

export function readErrata(sources: readonly Source[]): { errata: PlacedErratum[]; diagnostics: Diagnostic[] } {
  const files = sources.map((source) => readJson(source, errataSchema));
  return {
    errata: files.flatMap(
      ({ value, placeOf }) =>
        value?.errata.map((erratum, index) => ({ ...erratum, at: placeOf(['errata', index]) })) ?? [],
    ),
    diagnostics: files.flatMap(({ diagnostics }) => diagnostics),
  };
}

/** The third stage: applies a view's errata in order. The doubts that they do not settle remain. */
export function applyErrata(
  parsed: ParsedView,
  errata: readonly PlacedErratum[],
): { parsed: ParsedView; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  let { view, doubts } = parsed;
  const places = new Map(parsed.places);
  for (const erratum of errata.filter((entry) => entry.view === view.name)) {
    const target = erratum.field ?? String(erratum.code ?? '');
    const warn = (finding: string): void => {
      diagnostics.push(
        diagnostic('warning', erratum.at, `The erratum for ${`${view.name} ${target}`.trim()} ${finding}`),
      );
    };
    const missing = missingTarget(view, erratum, parsed);
    if (missing !== undefined) {
      warn(`has lost its target: ${missing} Mend or remove it.`);
      continue;
    }
    const corrected = correct(view, erratum, parsed);
    const remaining = doubts.filter((doubt) => !settles(erratum, doubt));
    if (isDeepStrictEqual(corrected, view) && remaining.length === doubts.length)
      warn('no longer changes anything. Remove it.');
    else
      view = { ...corrected, errata: [...view.errata, { target: erratum.rename ?? target, reason: erratum.reason }] };
    if (erratum.rename !== undefined) places.set(erratum.rename, places.get(target) ?? parsed.at);
    doubts = remaining;
  }
  return { parsed: { ...parsed, view, doubts, places }, diagnostics };
}

function missingTarget(view: View, erratum: Erratum, { strays }: ParsedView): string | undefined {
  if (erratum.field !== undefined) {
    const field = view.fields.find(({ name }) => name === erratum.field);
    if (field) return missingTargets(field, erratum, view, strays);
    return `there is no such field.${suggestion(
      erratum.field,
      view.fields.map(({ name }) => name),
    )}`;
  }
  const isListed = erratum.code === undefined || view.errors.some(({ code }) => code === erratum.code);
  return isListed ? undefined : 'the page lists no such code.';
}

function correct(view: View, erratum: Erratum, { strays }: ParsedView): View {
  const { field: name, code, texts = [], statements = view.statements } = erratum;
  if (name !== undefined) {
    return {
      ...view,
      fields: view.fields.map((field) => (field.name === name ? correctField(field, erratum, view, strays) : field)),
    };
  }
  if (code === undefined) return { ...view, statements: [...new Set(statements)].sort() };
  const first = view.errors.find((error) => error.code === code);
  const entries = texts.map(({ text, systems = view.systems }) => ({
    code,
    text,
    systems: SYSTEMS.filter((it) => systems.includes(it)),
  }));
  return {
    ...view,
    errors: view.errors.flatMap((error) => (error === first ? entries : error.code === code ? [] : [error])),
  };
}
