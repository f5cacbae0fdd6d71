// Joins a page with the DDM of the same view. The DDM is what the site has installed, so it wins in all that it can
// state. The page gives the rest: statements, rules, values, counts and codes.
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import { isDynamic } from '../assumed-size.js';
import { printFormat, type Field } from '../model.js';
import type { CorrectableWarning } from '../parse/correctable-warning.js';
import type { ParsedView } from '../parse/index.js';

/** One way in which the DDM departs from the page. `field` is empty for the view as a whole. */
export interface Departure {
  field: string;
  note: Diagnostic;
}

export function mergeDdm(page: ParsedView, ddm: ParsedView): { parsed: ParsedView; departures: Departure[] } {
  const departures: Departure[] = [];
  const depart = (field: string, at: Place, message: string): void => {
    departures.push({ field, note: diagnostic('note', at, message) });
  };
  if (page.view.file !== ddm.view.file) {
    depart(
      '',
      ddm.at,
      `${ddm.view.name} is file ${ddm.view.file} here but ${page.view.file} on its page; using the DDM.`,
    );
  }

  const fields = page.view.fields.map((field) => {
    const installed = ddm.sources.get(field.name);
    if (!installed) {
      depart(field.name, page.sources.get(field.name)?.at ?? page.at, `${field.name} is not in the DDM; keeping it.`);
      return field;
    }
    const lacksFormat = isFormatUnknown(ddm, installed.field);
    if (lacksFormat)
      depart(field.name, installed.at, `${field.name} has no format here that can be typed; using its page's.`);
    const merged = mergeField(field, installed.field, lacksFormat);
    for (const message of differences(field, merged)) depart(field.name, installed.at, message);
    return merged;
  });

  const onPage = new Set(fields.map(({ name }) => name));
  const places = new Map(page.places);
  for (const { field, at } of ddm.sources.values()) {
    if (onPage.has(field.name)) continue;
    // The page may describe the field although its tables lack it.
    const described = page.unlistedFields.find(({ name }) => name === field.name);
    fields.push(described ? mergeField(described, field, false) : { ...field, systems: page.view.systems });
    places.set(field.name, at);
    depart(field.name, at, `${field.name} is not on the page; adding it.`);
  }

  const correctableWarnings = [
    ...page.correctableWarnings.filter((warning) => !isSettledByDdm(warning, ddm)),
    ...ddm.correctableWarnings.filter((warning) => !isSettledByPage(warning, page, ddm)),
  ];
  const view = { ...page.view, file: ddm.view.file, fields };
  return { parsed: { ...page, view, places, correctableWarnings }, departures };
}

function mergeField(described: Field, installed: Field, isFormatAssumed: boolean): Field {
  const areBothMultiple = described.occurrences > 1 && installed.occurrences > 1;
  return {
    ...described,
    format: isFormatAssumed ? described.format : installed.format,
    occurrences: areBothMultiple ? described.occurrences : installed.occurrences,
    ...(installed.periodic && { periodic: true }),
    descriptor: installed.descriptor,
  };
}

function differences(onPage: Field, merged: Field): string[] {
  const properties: ((field: Field) => string)[] = [
    ({ format }) => printFormat(format),
    ({ descriptor }) => (descriptor ? 'a descriptor' : 'no descriptor'),
    ({ occurrences }) => (occurrences > 1 ? 'a multiple field' : 'a single field'),
  ];
  return properties
    .filter((print) => print(onPage) !== print(merged))
    .map((print) => `${merged.name} is ${print(merged)} here but ${print(onPage)} on its page; using the DDM.`);
}

/** A dynamic length is the site's own format. Any other that had to be assumed is only a guess. */
function isFormatUnknown({ correctableWarnings }: ParsedView, { name, format }: Field): boolean {
  return !isDynamic(format) && correctableWarnings.some(({ field, aspect }) => field === name && aspect === 'format');
}

function isSettledByDdm({ field, aspect }: CorrectableWarning, ddm: ParsedView): boolean {
  const installed = ddm.sources.get(field)?.field;
  if (!installed) return false;
  if (aspect === 'occurrences') return installed.occurrences === 1;
  if (aspect === 'format') return !isFormatUnknown(ddm, installed);
  return aspect === 'descriptor' || aspect === 'describedAs';
}

/** What had to be assumed of a field in the DDM, its page may know. */
function isSettledByPage({ field, aspect }: CorrectableWarning, page: ParsedView, ddm: ParsedView): boolean {
  const described = page.sources.get(field)?.field;
  const installed = ddm.sources.get(field)?.field;
  if (!described || !installed) return false;
  return (
    (aspect === 'format' && isFormatUnknown(ddm, installed)) || (aspect === 'occurrences' && described.occurrences > 1)
  );
}
