import { ebcdicTable, type CodePage } from '../ebcdic.js';
import { getOrInsert } from '../maps.js';

const EBCDIC_BLANK = 0x40;
const WORD = 4;

/** Longer texts are not cached. A data set's name has 44 bytes, and a queue's has 48. */
const MAX_CACHED_LENGTH = 48;
/** A slot holds the text's length, and then its bytes as words. */
const WORDS_A_SLOT = 1 + MAX_CACHED_LENGTH / WORD;

// The top 15 bits of a 32-bit hash choose one of 32,768 slots.
const SLOTS = 32_768;
const SLOT_SHIFT = 17;
const HASH_MULTIPLIER = 0x9e3779b1;

const decoders = new Map<CodePage, FieldTextDecoder>();

/** Decodes EBCDIC fields. Names repeat from record to record, and finding one again is much quicker than decoding it. */
export class FieldTextDecoder {
  readonly #table: Uint8Array;
  readonly #keys = new Int32Array(SLOTS * WORDS_A_SLOT);
  readonly #texts = new Array<string | undefined>(SLOTS);

  static of(codePage: CodePage): FieldTextDecoder {
    return getOrInsert(decoders, codePage, () => new FieldTextDecoder(codePage));
  }

  private constructor(codePage: CodePage) {
    this.#table = ebcdicTable(codePage);
  }

  /** The text without the blanks that pad it, or the zeros of a field that is not set. */
  decode(view: DataView, start: number, length: number): string {
    if (length < WORD || length > MAX_CACHED_LENGTH) return this.#decodeAfresh(view, start, length);
    // The last word ends with the text, so it may overlap the one before it.
    const last = start + length - WORD;
    const lastWord = view.getInt32(last);
    let hash = Math.imul(lastWord ^ length, HASH_MULTIPLIER);
    for (let at = start; at < last; at += WORD) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at), HASH_MULTIPLIER);
    }
    const slot = hash >>> SLOT_SHIFT;

    const keys = this.#keys;
    let index = slot * WORDS_A_SLOT;
    let isCached = keys[index++] === length && keys[index++] === lastWord;
    for (let at = start; isCached && at < last; at += WORD) isCached = keys[index++] === view.getInt32(at);
    return isCached ? (this.#texts[slot] ?? '') : this.#decodeInto(slot, view, start, length);
  }

  #decodeInto(slot: number, view: DataView, start: number, length: number): string {
    const last = start + length - WORD;
    let index = slot * WORDS_A_SLOT;
    this.#keys[index++] = length;
    this.#keys[index++] = view.getInt32(last);
    for (let at = start; at < last; at += WORD) this.#keys[index++] = view.getInt32(at);
    const text = this.#decodeAfresh(view, start, length);
    this.#texts[slot] = text;
    return text;
  }

  #decodeAfresh(view: DataView, start: number, length: number): string {
    let end = start + length;
    while (end > start && isPadding(view.getUint8(end - 1))) end--;
    let text = '';
    for (let at = start; at < end; at++) text += String.fromCharCode(this.#table[view.getUint8(at)] ?? 0);
    return text;
  }
}

function isPadding(byte: number): boolean {
  return byte === EBCDIC_BLANK || byte === 0;
}
