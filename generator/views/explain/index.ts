// The text of `esygen explain`: each sentence about a field, what it became, and what has changed that since.
import type { ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import { toDescriptor } from '../descriptor.js';
import { SETTLED_BY } from '../errata/field.js';
import type { PlacedErratum } from '../errata/index.js';
import { printFormat, type Field } from '../model.js';
import type { CorrectedView } from '../page-to-model.js';
import type { Aspect } from '../parse/correctable-warning.js';
import type { FieldText, ReadSentence } from '../parse/field-text.js';
import { aspectOf } from '../parse/rules/unclear-sentences.js';
import { selectorOf } from '../selector.js';
import { whyValuesUnenforced, type FinishedField } from './enforcement.js';
import { describeOutcome } from './outcome.js';
import { describeSentence, describeValues, labelled } from './wording.js';

/** Something that a page, a DDM or an erratum says. */
interface Item {
  at: Place;
  text: string;
  /** What it became. */
  effect: string;
  /** The properties that it is about. An erratum that states one of them has changed it. */
  aspects: Aspect[];
}

/** Explains one field, or with no name the whole view. */
export function explainView(corrected: CorrectedView, fieldName?: string): string[] {
  const { descriptor, fields } = toDescriptor(corrected.view);
  const chosen = [...fields].filter(([, { name }]) => fieldName === undefined || name === fieldName);
  const blocks = chosen.map(([property, field]) => explainField(corrected, field, descriptor, property));
  if (fieldName === undefined) blocks.unshift(explainHeader(corrected));
  return blocks.flatMap((block, index) => (index === 0 ? block : ['', ...block]));
}

function explainHeader({ view, at, looseSentences, departures, appliedErrata }: CorrectedView): string[] {
  const systems = view.systems.length > 0 ? listed(view.systems) : 'all systems';
  const origin = view.fromDdm ? '(a DDM, which states no rules)' : '(its header)';
  const header = {
    at,
    text: origin,
    effect: `file ${view.file}, which takes ${listed(view.statements)} on ${systems}`,
    aspects: [],
  };
  const notes = departures.filter(({ field }) => field === '').map(({ note }) => departureItem(note));
  const errata = appliedErrata.filter(({ field }) => field === undefined);
  const items = [header, ...looseSentences.map((it) => sentenceItem(it)), ...notes, ...errata.map(erratumItem)];
  return [view.name, ...items.flatMap((item) => printItem(item, []))];
}

function explainField(corrected: CorrectedView, field: Field, view: ViewDescriptor, property: string): string[] {
  const names = earlierNames(field.name, corrected.appliedErrata);
  const errata = corrected.appliedErrata.filter((erratum) => names.includes(erratum.field ?? ''));
  const described = errata.flatMap(({ describedAs }) => describedAs ?? []);
  const sources = [...names, ...described].flatMap((name) => corrected.sources.get(name) ?? []);
  const descriptor = view.fields[property];
  const finished = descriptor && { field, descriptor, selector: selectorOf(corrected.view) };
  const texts = sources.flatMap((source) => source.texts);
  const stated = [...sources.slice(0, 1).map(rowItem), ...texts.flatMap((text) => itemsOfText(text, finished))];
  const departures = corrected.departures.filter((it) => names.includes(it.field));
  return [
    `${field.name} (${property})`,
    ...stated.flatMap((item) => printItem(item, errata)),
    ...departures.flatMap(({ note }) => printItem(departureItem(note), [])),
    ...errata.flatMap((erratum) => printItem(erratumItem(erratum), [])),
    `  Result: ${describeRow(field)}.`,
    ...(descriptor ? describeOutcome(view, descriptor) : []).map((line) => `    ${line}`),
  ];
}

/** A field's name, and those that it had before an erratum renamed it. */
function earlierNames(name: string, errata: readonly PlacedErratum[]): string[] {
  const names = [name];
  for (const { field, rename } of [...errata].reverse()) {
    if (field !== undefined && rename === names[0]) names.unshift(field);
  }
  return names;
}

function describeRow({ format, occurrences, descriptor }: Field): string {
  const count = occurrences > 1 ? `, up to ${occurrences} values` : '';
  return `${printFormat(format)}${count}, ${descriptor ? 'a descriptor' : 'no descriptor'}`;
}

function rowItem({ at, field }: { at: Place; field: Field }): Item {
  return { at, text: '(its row)', effect: describeRow(field), aspects: ['format', 'occurrences', 'descriptor'] };
}

function itemsOfText({ sentences, lists }: FieldText, finished: FinishedField | undefined): Item[] {
  const tables = lists
    .filter(({ isSentence }) => !isSentence)
    .map(({ at, values }): Item => {
      return {
        at,
        text: '(a table or list)',
        effect: labelled(`the values are ${describeValues(values)}`, finished && whyValuesUnenforced(finished)),
        aspects: ['values'],
      };
    });
  return [...sentences.map((it) => sentenceItem(it, finished)), ...tables].sort((a, b) => a.at.line - b.at.line);
}

function sentenceItem(sentence: ReadSentence, finished?: FinishedField): Item {
  return {
    at: sentence.at,
    text: sentence.text,
    effect: describeSentence(sentence, finished),
    aspects: aspectsOf(sentence),
  };
}

function aspectsOf({ reading }: ReadSentence): Aspect[] {
  if (reading.kind === 'rule') return reading.clauses.map(aspectOf);
  if (reading.kind === 'proviso') return [aspectOf(reading.clause)];
  return reading.kind === 'unclear' ? [aspectOf({ kind: reading.topic })] : [];
}

function departureItem({ message, ...at }: Place & { message: string }): Item {
  return { at, text: '(the DDM)', effect: message, aspects: [] };
}

function erratumItem(erratum: PlacedErratum): Item {
  const changes = Object.entries(erratum).filter(([key]) => !['at', 'view', 'field', 'reason'].includes(key));
  const effect = `erratum: ${JSON.stringify(Object.fromEntries(changes))}`;
  return { at: erratum.at, text: erratum.reason, effect, aspects: [] };
}

function printItem({ at, text, effect, aspects }: Item, errata: readonly PlacedErratum[]): string[] {
  const keys = aspects.flatMap((aspect) => SETTLED_BY[aspect]);
  const changing = errata.filter((erratum) => keys.some((key) => erratum[key] !== undefined));
  return [
    `  ${at.file}:${at.line}  ${text}`,
    `    -> ${effect}`,
    ...changing.map((erratum) => `    -> changed by the erratum at ${erratum.at.file}:${erratum.at.line}`),
  ];
}
