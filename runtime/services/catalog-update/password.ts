import { pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { tableOf } from '../../core/ebcdic.js';

/** In bytes. */
const [SALT, KEY] = [16, 32];

/** A BS2000 password. It shows in no log, JSON or inspection; only `operand` gives it away. */
export class Password {
  /** The four bytes, so that `C'A'`, `X'C1'` and `193` are one password. */
  readonly #bytes: Buffer;
  readonly #operand: string;

  /** @internal `C'..'`, `X'..'`, a number, or 1 to 4 bare characters. */
  constructor(text: string, field: string) {
    const hex = /^X'([0-9A-F]{1,8})'$/i.exec(text)?.[1]?.toUpperCase();
    const isNumber = /^[+-]?\d{1,8}$/.test(text);
    const characters =
      hex !== undefined || isNumber
        ? undefined
        : /^(?:[Cc]?'([ -&(-~]{1,4})'|([!-&(-~]{1,4}))$/.exec(text)?.slice(1).join('');
    if (hex === undefined && !isNumber && characters === undefined) {
      throw new Fault(INVALID_OPERAND, `${field} is no password. Write 1 to 4 characters, C'..', X'..' or a number.`);
    }
    const codes = Array.from(characters ?? '', (character) => tableOf('037').indexOf(character.charCodeAt(0)));
    const value = isNumber
      ? Number(text)
      : hex === undefined
        ? codes.reduce((sum, code) => sum * 256 + code, 0)
        : parseInt(hex, 16);
    this.#bytes = Buffer.alloc(4);
    this.#bytes.writeUInt32BE(value >>> 0);
    // In hexadecimal, no character of a password can be taken for the syntax around it.
    const isPlain = characters !== undefined && /^[\w$#@]+$/.test(characters);
    this.#operand = isNumber
      ? String(value)
      : isPlain
        ? `C'${characters}'`
        : `X'${hex ?? value.toString(16).toUpperCase()}'`;
  }

  /** As it stands in a statement of ARCHIVE. */
  operand(): string {
    return this.#operand;
  }

  /** @internal A new salt and the hash, in hexadecimal. */
  hash(): string {
    const salt = randomBytes(SALT);
    return Buffer.concat([salt, this.#derive(salt)]).toString('hex');
  }

  /** @internal */
  matches(hash: string): boolean {
    const stored = Buffer.from(hash, 'hex');
    return (
      stored.length === SALT + KEY && timingSafeEqual(this.#derive(stored.subarray(0, SALT)), stored.subarray(SALT))
    );
  }

  /** No cost would make four bytes hard to guess, so it is kept low enough for a save of thousands of files. */
  #derive(salt: Buffer): Buffer {
    return pbkdf2Sync(this.#bytes, salt, 2000, KEY, 'sha256');
  }
}
