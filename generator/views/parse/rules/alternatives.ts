// "VOLUME: Required if no SLOT is given." shows that SLOT may be left out. If the page also calls SLOT required, it
// contradicts itself, and enforcing that would shut out the calls that give VOLUME alone.
import type { Field, Requirement } from '../../model.js';
import { Cursor, NO_VOCABULARY } from '../../prose/cursor.js';
import { takeSeparator } from '../../prose/qualifiers.js';
import { wordsOf } from '../../prose/words.js';
import { mayOverlap } from './claims.js';
import type { ParsedField } from '../field.js';
import { clausesOf } from '../field-text.js';
import type { Reporter } from '../reporter.js';
import { reportOverruled } from './unclear-sentences.js';

const GIVEN = 'given|specified|supplied|set|used|present|provided';
const BEFORE_ABSENT = ['no|without|neither|either', 'one of', 'instead of'];
const AFTER_ABSENT = [`is|are? not ${GIVEN}`, 'is|are omitted|absent|missing|blank|empty'];

/** Turns each requirement that is contradicted in this way into a proviso, with a warning. */
export function relaxAlternatives(parsed: readonly ParsedField[], reporter: Reporter): void {
  const byName = new Map(parsed.map((it) => [it.field.name, it]));
  for (const { field } of parsed) {
    for (const requirement of field.required) {
      for (const name of fieldsThatMayBeAbsent(requirement.proviso ?? '', byName)) {
        const other = byName.get(name);
        if (other && other.field !== field) relax(other, field, requirement, reporter);
      }
    }
  }
}

function relax({ field, texts }: ParsedField, source: Field, proviso: Requirement, reporter: Reporter): void {
  const scope = { when: proviso.when, systems: proviso.systems ?? source.systems };
  const isContradicted = ({ when, systems = field.systems, proviso: own }: Requirement): boolean =>
    own === undefined && !when && mayOverlap(scope, { when, systems });
  const sentence = texts
    .flatMap(({ sentences }) => sentences)
    .find((it) => clausesOf(it).some((clause) => clause.kind === 'required' && !clause.when));
  const contradicted = field.required.find(isContradicted);
  if (!contradicted || !sentence) return;

  contradicted.proviso = sentence.text;
  sentence.overruled = `what the page says of ${source.name} allows a call without it`;
  reportOverruled(sentence, { kind: 'optional' }, { ...NO_VOCABULARY, field: field.name }, reporter);
}

/** The fields that a proviso speaks of as not given, or as one of several choices. */
function fieldsThatMayBeAbsent(proviso: string, fields: ReadonlyMap<string, unknown>): string[] {
  const cursor = new Cursor(wordsOf(proviso), NO_VOCABULARY);
  const takeName = (): string | undefined => {
    cursor.takePhrase('the? field?');
    return cursor.takeWith(({ text }) => (fields.has(text) ? text : undefined));
  };
  const takeFurtherName = (): string | undefined =>
    takeSeparator(cursor) || cursor.take('nor') ? takeName() : undefined;

  const absent: string[] = [];
  while (!cursor.isAtEnd) {
    const start = cursor.position;
    const isAfterUnless = cursor.take('unless');
    const isAfterNegation = cursor.takePhrase(...BEFORE_ABSENT);
    const names: string[] = [];
    for (let name = takeName(); name !== undefined; name = cursor.attempt(takeFurtherName)) names.push(name);
    const offersChoice = cursor.words.slice(start, cursor.position).some(({ key }) => key === 'or');
    const isAbsent =
      isAfterNegation ||
      cursor.takePhrase(...AFTER_ABSENT) ||
      (isAfterUnless && cursor.takePhrase(`is|are ${GIVEN}`)) ||
      (offersChoice && start === 0);
    if (isAbsent) absent.push(...names);
    cursor.position = Math.max(cursor.position, start + 1);
  }
  return absent;
}
