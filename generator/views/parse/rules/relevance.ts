// Decides from all sentences about a field when it is relevant. In doubt, the field is taken by more calls, not fewer.
import type { Condition } from '../../model.js';
import { Cursor, type Vocabulary } from '../../prose/cursor.js';
import { takeScope, type Qualifiers } from '../../prose/qualifiers.js';
import { keywords, type Word } from '../../prose/words.js';
import type { Claim } from './claims.js';
import type { FieldText, ReadSentence } from '../field-text.js';

/** A sentence with one of these may name a function in order to say that it does not take the field. */
const EXCLUDING_WORDS = keywords('not no never ignored ignores except unless output returned returns');

/** The conditions under which a field is relevant. Empty: always. */
export function relevanceOf(
  texts: readonly FieldText[],
  claims: readonly Claim[],
  vocabulary: Vocabulary,
): Condition[] {
  const aboutRelevance = claims.filter(({ kind }) => kind === 'relevant' || kind === 'also');
  const stated = aboutRelevance.filter(isRestriction);
  const remarks = texts.filter(({ isRemark }) => isRemark);
  // If one system's table restricts the field to some functions and another's does not, the tables do not restrict it.
  const allTablesRestrict = remarks.every((text) => stated.some((claim) => claim.text === text));
  const isRestricted = stated.some(({ text }) => allTablesRestrict || !text.isRemark);
  const obstacle = aboutRelevance.find(mayWidenAnyhow);
  if (!isRestricted || obstacle) {
    const cause = obstacle ? `line ${obstacle.sentence.at.line} may add other cases` : 'another table does not say so';
    for (const { sentence } of stated) sentence.overruled = cause;
    return [];
  }

  const restrictions = texts.flatMap((text) => combine(stated.filter((claim) => claim.text === text)));
  const additions = aboutRelevance.flatMap((claim) => (isRestriction(claim) ? [] : (claim.when ?? [])));
  const mentions = texts.flatMap(({ sentences }) => sentences.flatMap((it) => functionsMentionedIn(it, vocabulary)));
  const known = [...restrictions, ...additions];
  const conditions = [...known, ...mentions.filter((mention) => !known.some((it) => includes(it, mention)))];
  return [...new Map(conditions.map((condition) => [JSON.stringify(condition), condition])).values()];
}

/** A sentence about some systems says nothing of the others, so it cannot tie the field to its functions. */
function isRestriction({ kind, certainty, when, namesSystems }: Claim): boolean {
  return kind === 'relevant' && certainty === 'rule' && when !== undefined && !namesSystems;
}

/** Whether a sentence may make the field relevant in cases that cannot be told. "Only if ..." adds no case. */
function mayWidenAnyhow({ kind, certainty, when, sentence }: Claim): boolean {
  if (certainty === 'unclear') return true;
  if (certainty === 'rule') return kind === 'also' && !when;
  const has = (word: string): boolean => sentence.words.some(({ key }) => key === word);
  return when ? has('or') && !has('only') && when.values.length === 1 : !has('only');
}

/** Within one text, "Not for A. Not for B." leaves out both, and "For A. Not for B." is for A alone. */
function combine(claims: readonly Claim[]): Condition[] {
  const conditions = claims.flatMap(({ when }) => when ?? []);
  const listing = conditions.filter(({ except }) => !except);
  const excluded = new Map<string, string[]>();
  for (const { field, values, except } of conditions) {
    if (!except || listing.some((it) => it.field === field)) continue;
    excluded.set(field, [...(excluded.get(field) ?? []), ...values]);
  }
  return [...listing, ...[...excluded].map(([field, values]): Condition => ({ field, values, except: true }))];
}

/** "With function LIST, this is a pattern." is prose, but shows that LIST takes the field. */
function functionsMentionedIn({ words, reading }: ReadSentence, vocabulary: Vocabulary): Condition[] {
  if (reading.kind !== 'prose' || words.some(({ key }) => EXCLUDING_WORDS.has(key))) return [];
  const namesFunction = ({ key, text }: Word): boolean =>
    key.startsWith('function') || vocabulary.functions.get(key) === text;
  if (!words.some(namesFunction)) return [];
  const mentions: Condition[] = [];
  const cursor = new Cursor(words, vocabulary);
  while (!cursor.isAtEnd) {
    const scope: Qualifiers = {};
    if (!cursor.attempt(() => takeScope(cursor, scope))) cursor.position++;
    const values = scope.when?.field === 'FUNCTION' ? scope.when.values.filter((it) => isKnown(it, vocabulary)) : [];
    if (values.length > 0) mentions.push({ field: 'FUNCTION', values });
  }
  return mentions;
}

function isKnown(name: string, { functions }: Vocabulary): boolean {
  return functions.size === 0 || functions.has(name.toLowerCase());
}

function includes(condition: Condition, { field, values }: Condition): boolean {
  return (
    condition.field === field && values.every((it) => condition.values.includes(it) !== (condition.except ?? false))
  );
}
