import { systemNamed, type System } from '../../../runtime/core/system.js';
import type { Word } from './words.js';

/** What the grammar knows of the view, in order to tell names from ordinary words. */
export interface Vocabulary {
  /** The field that the sentence is about. */
  field: string;
  fields: ReadonlySet<string>;
  /** The values of FUNCTION, by their lower-case spelling. */
  functions: ReadonlyMap<string, string>;
  /** The field's own values from its tables and lists, in the same way. */
  values: ReadonlyMap<string, string>;
}

export const NO_VOCABULARY: Vocabulary = { field: '', fields: new Set(), functions: new Map(), values: new Map() };

/** Walks through the words of one sentence. It records which keywords it sought in vain, to help find a typing error. */
export class Cursor {
  position = 0;
  readonly words: readonly Word[];
  readonly vocabulary: Vocabulary;
  /** For each position, the lists of keywords that were sought there in vain. */
  readonly misses = new Map<number, (readonly string[])[]>();

  constructor(words: readonly Word[], vocabulary: Vocabulary) {
    this.words = words;
    this.vocabulary = vocabulary;
  }

  get next(): Word | undefined {
    return this.words[this.position];
  }

  get rest(): readonly Word[] {
    return this.words.slice(this.position);
  }

  get isAtEnd(): boolean {
    return this.position >= this.words.length;
  }

  /** Takes the next word if it is one of these keywords. */
  take(...keys: string[]): boolean {
    return this.#takeOneOf(keys);
  }

  #takeOneOf(keys: readonly string[]): boolean {
    const next = this.words[this.position];
    if (!next) return false;
    const isMatch = keys.includes(next.key);
    if (isMatch) this.position++;
    else this.noteMiss(keys);
    return isMatch;
  }

  /** Records that one of these words was sought here in vain. */
  noteMiss(keys: readonly string[]): void {
    const earlier = this.misses.get(this.position);
    if (earlier) earlier.push(keys);
    else this.misses.set(this.position, [keys]);
  }

  /** Takes a whole phrase or nothing. In `must always? be given|set`, a `?` marks an optional word and `|` a choice. */
  takePhrase(...phrases: string[]): boolean {
    const start = this.position;
    for (const phrase of phrases) {
      if (this.#takeParts(partsOf(phrase))) return true;
      this.position = start;
    }
    return false;
  }

  #takeParts(parts: readonly PhrasePart[]): boolean {
    for (const part of parts) {
      if (!this.#takeOneOf(part.keys) && !part.isOptional) return false;
    }
    return true;
  }

  /** Takes the next word if `read` makes something of it. */
  takeWith<T>(read: (word: Word) => T | undefined): T | undefined {
    const result = this.next && read(this.next);
    if (result !== undefined) this.position++;
    return result;
  }

  takeSystem(): System | undefined {
    return this.takeWith(systemOf);
  }

  /** Runs `read`, and goes back to where it began if that gives nothing. */
  attempt<T>(read: () => T): T {
    const start = this.position;
    const result = read();
    if (result === undefined || result === false) this.position = start;
    return result;
  }
}

export function systemOf({ key }: Word): System | undefined {
  return /^(?:z|os|vse|bs2)/.test(key) ? systemNamed(key) : undefined;
}

interface PhrasePart {
  keys: string[];
  isOptional: boolean;
}

const partsByPhrase = new Map<string, PhrasePart[]>();

function partsOf(phrase: string): PhrasePart[] {
  let parts = partsByPhrase.get(phrase);
  if (parts) return parts;
  parts = phrase
    .split(' ')
    .map((part) => ({ keys: part.replace(/\?$/, '').split('|'), isOptional: part.endsWith('?') }));
  partsByPhrase.set(phrase, parts);
  return parts;
}
