import { isDeepStrictEqual } from 'node:util';
import { suggestion } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import { BUILT_IN_ERRATA } from '../../read/source.js';
import type { ErrorCode, View } from '../model.js';
import type { ParsedView } from '../parse/index.js';
import { listsFunctionsAsSuch } from '../parse/values/further-functions.js';
import { spareRoomForLetters } from '../parse/values/letters.js';
import { isMistyped } from '../prose/typos.js';
import { fitToEdition } from './built-in.js';
import { checkView } from './check.js';
import { correctField, explainFieldMismatch, inSystemOrder, newField, settles } from './field.js';
import type { Erratum } from './schema.js';

/** An erratum, and where it stands in its file. */
export interface PlacedErratum extends Erratum {
  at: Place;
}

function isBuiltIn({ at }: PlacedErratum): boolean {
  return at.file === BUILT_IN_ERRATA;
}

/** An erratum for a view outside the run is ignored. If its name is one letter from a view's, this says so. */
export function noteMistypedViews(errata: readonly PlacedErratum[], views: readonly string[]): Diagnostic[] {
  const known = new Set(views);
  const own = errata.filter((erratum) => !isBuiltIn(erratum));
  return own.flatMap(({ view, at }) => {
    const meant = known.has(view) ? undefined : views.find((name) => isMistyped(view, name.toLowerCase()));
    if (meant === undefined) return [];
    return [
      diagnostic('note', at, `This erratum is ignored, since the run has no view ${view}. Did you mean ${meant}?`),
    ];
  });
}

/** Applies a view's errata in order. The warnings that they do not settle remain. */
export function applyErrata(
  parsed: ParsedView,
  errata: readonly PlacedErratum[],
): { parsed: ParsedView; applied: PlacedErratum[]; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const applied: PlacedErratum[] = [];
  let { view, correctableWarnings } = parsed;
  const places = new Map(parsed.places);
  const entries = errata.filter((entry) => entry.view === view.name);
  const builtIn = entries.filter(isBuiltIn);
  for (const entry of entries) {
    const erratum = isBuiltIn(entry) ? fitBuiltIn(entry, { ...parsed, view }, builtIn) : entry;
    if (!erratum) continue;
    const target = erratum.field ?? String(erratum.code ?? '');
    const subject = `The erratum for ${view.name} ${target}`.trim();
    const mismatch = explainMismatch(view, erratum, parsed);
    if (mismatch !== undefined) {
      diagnostics.push(
        diagnostic('warning', erratum.at, `${subject} has lost its target: ${mismatch} Mend or remove it.`),
      );
      continue;
    }
    // A list that is open only for a doubt closes again when an erratum settles that doubt.
    const closesList = correctableWarnings.some((warning) => warning.opensList && settles(erratum, warning));
    const corrected = correctView(view, closesList ? { open: false, ...erratum } : erratum, parsed);
    const remaining = correctableWarnings.filter((warning) => !settles(erratum, warning));
    const hasEffect = remaining.length < correctableWarnings.length || !isDeepStrictEqual(corrected, view);
    if (hasEffect) {
      const correction = { target: erratum.rename ?? target, reason: erratum.reason };
      view = { ...corrected, errata: [...view.errata, correction] };
      applied.push(erratum);
    } else if (!isBuiltIn(erratum)) {
      const followsOurs = applied.some((it) => isBuiltIn(it) && it.field === erratum.field && it.code === erratum.code);
      const cause = followsOurs ? ' after the built-in errata' : '';
      const severity = confirmsInference(erratum, parsed) ? 'note' : 'warning';
      diagnostics.push(diagnostic(severity, erratum.at, `${subject} no longer changes anything${cause}. Remove it.`));
    }
    if (erratum.add) places.set(target, erratum.at);
    if (erratum.rename !== undefined) places.set(erratum.rename, places.get(target) ?? parsed.at);
    correctableWarnings = remaining;
  }
  return { parsed: { ...parsed, view, correctableWarnings, places }, applied, diagnostics };
}

/** Users cannot mend our errata, so one that would draw a diagnostic on their edition is left out. */
function fitBuiltIn(entry: PlacedErratum, parsed: ParsedView, ours: readonly Erratum[]): PlacedErratum | undefined {
  const erratum = fitToEdition(entry, parsed.view, ours);
  if (!erratum || explainMismatch(parsed.view, erratum, parsed) !== undefined) return undefined;
  // The page's own doubts do not count: an erratum may bring one to light, and a later one settle it.
  const countFaults = (view: View): number => checkView({ ...parsed, view, correctableWarnings: [] }).length;
  return countFaults(correctView(parsed.view, erratum, parsed)) > countFaults(parsed.view) ? undefined : erratum;
}

/** Says what an erratum refers to that the page does not have, if anything. */
function explainMismatch(view: View, erratum: Erratum, { unlistedFields }: ParsedView): string | undefined {
  if (erratum.field !== undefined) {
    const field = view.fields.find(({ name }) => name === erratum.field);
    if (field && erratum.add) return 'the field is there already, so it cannot be added.';
    if (field) return explainFieldMismatch(field, erratum, view, unlistedFields);
    if (erratum.add)
      return explainFieldMismatch(newField(erratum.field, view, unlistedFields), erratum, view, unlistedFields);
    const names = view.fields.map(({ name }) => name);
    return `there is no such field.${suggestion(erratum.field, names) || ' To add it, give "add": true and its format.'}`;
  }
  const isListed = erratum.code === undefined || view.errors.some(({ code }) => code === erratum.code);
  return isListed ? undefined : 'the page lists no such code.';
}

function correctView(view: View, erratum: Erratum, { unlistedFields }: ParsedView): View {
  const { field: name, code, texts = [], statements = view.statements } = erratum;
  if (name !== undefined) {
    const fields = erratum.add ? [...view.fields, newField(name, view, unlistedFields)] : view.fields;
    return {
      ...view,
      fields: fields.map((field) => (field.name === name ? correctField(field, erratum, view, unlistedFields) : field)),
    };
  }
  if (code !== undefined) {
    const entries = texts.map(({ text, systems = view.systems }) => ({ code, text, systems: inSystemOrder(systems) }));
    return { ...view, errors: replaceErrorCode(view.errors, code, entries) };
  }
  return { ...view, statements: [...new Set(statements)].sort() };
}

/** Replaces all entries of a code. The new ones take the place of the first. */
function replaceErrorCode(errors: readonly ErrorCode[], code: number, entries: ErrorCode[]): ErrorCode[] {
  const first = errors.find((error) => error.code === code);
  return errors.flatMap((error) => {
    if (error === first) return entries;
    return error.code === code ? [] : [error];
  });
}

/**
 * Whether an erratum states an open list of letters, a list of functions, or values with stars. These are inferred,
 * where release 0.2.0 needed an erratum, and such an erratum must not fail `--strict`.
 */
function confirmsInference({ field: name = '', open, addValues = [] }: Erratum, { sources }: ParsedView): boolean {
  const source = sources.get(name);
  if (!source) return false;
  if (open === true && spareRoomForLetters(source.field) !== undefined) return true;
  if (addValues.some(({ value }) => value.includes('*'))) return true;
  return name === 'FUNCTION' && addValues.length > 0 && listsFunctionsAsSuch(source.texts);
}
