// Compares the words by which a triplet and a heading name a section.
import { sectionName } from '../names.js';

const OPENING = /^(?:(?:the|an?|first|each|one)-)+/;
/** Words that IBM writes in one place and omits in the other. */
const OPTIONAL = new Set(['data', 'record', 'area', 'entry', 'segment', 'information', 'specific', 'common', 'rmf']);

/** The words in small letters and in the singular. */
export function plainWords(label: string): string[] {
  const name = sectionName(label)
    .replace(/(?:^|-)(?:for-)?subtypes?(?:-\d+)+/, '')
    .replace(OPENING, '')
    .replaceAll('data-set', 'dataset');
  const words = name.split('-').map(singular);
  return words.filter((word) => word !== '' && word !== 'section');
}

/** The words that tell one section from another. */
export function keyWords(label: string): string[] {
  return plainWords(label).filter((word) => !OPTIONAL.has(word));
}

export function isPartOf(part: string, whole: string): boolean {
  const words = keyWords(whole);
  return keyWords(part).every((word) => words.includes(word));
}

/** The share of words that two labels have in common, from 0 to 1. */
export function likeness(first: string, second: string): number {
  const [ours, theirs] = [new Set(plainWords(first)), new Set(plainWords(second))];
  const weigh = (words: string[]): number => words.reduce((sum, word) => sum + (OPTIONAL.has(word) ? 1 : 4), 0);
  const shared = [...ours].filter((word) => theirs.has(word));
  return weigh(shared) / Math.max(1, weigh([...new Set([...ours, ...theirs])]));
}

function singular(word: string): string {
  return word
    .replace(/(?<=..)ies$/, 'y')
    .replace(/(?<=ss|x|ch)es$/, '')
    .replace(/(?<=..[^s])s$/, '');
}
