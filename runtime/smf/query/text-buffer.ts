const INITIAL_CAPACITY = 2 ** 17;
const MAX_BYTES_A_CHARACTER = 3;
const MAX_DIGITS = 10;
const DIGIT_ZERO = 0x30;

/** The characters that no format has to quote or escape: printable ASCII without `"`, `,`, `;` and `\`. */
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/(?![",;\\])[ -~]/.test(String.fromCharCode(code))),
);

/** Collects text as UTF-8. Joining so many short strings, and encoding the result, takes twice as long. */
export class TextBuffer {
  length = 0;
  #bytes = Buffer.allocUnsafe(INITIAL_CAPACITY);

  /** Gives the bytes so far, which are valid until more is added. */
  take(): Uint8Array {
    const bytes = this.#bytes.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  addCharacter(code: number): void {
    this.#makeRoom(1);
    this.#bytes[this.length++] = code;
  }

  add(text: string): void {
    this.#makeRoom(MAX_BYTES_A_CHARACTER * text.length);
    this.length += this.#bytes.write(text, this.length);
  }

  addBytes(bytes: Uint8Array): void {
    this.#makeRoom(bytes.length);
    const target = this.#bytes;
    let at = this.length;
    for (const byte of bytes) target[at++] = byte;
    this.length = at;
  }

  /** Adds a text only if all its characters are plain, and says whether it did. */
  addIfPlain(text: string): boolean {
    this.#makeRoom(text.length);
    const bytes = this.#bytes;
    let at = this.length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= IS_PLAIN.length || IS_PLAIN[code] === 0) return false;
      bytes[at++] = code;
    }
    this.length = at;
    return true;
  }

  addNumber(value: number | bigint): void {
    const isSmallWholeNumber = typeof value === 'number' && value >>> 0 === value;
    if (!isSmallWholeNumber) {
      this.addIfPlain(String(value));
      return;
    }
    this.#makeRoom(MAX_DIGITS);
    let end = this.length + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    let rest = value >>> 0;
    for (let at = end - 1; at >= this.length; at--) {
      this.#bytes[at] = DIGIT_ZERO + (rest % 10);
      rest = (rest / 10) >>> 0;
    }
    this.length = end;
  }

  #makeRoom(size: number): void {
    if (this.length + size <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + size));
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#bytes = larger;
  }
}
