import { pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { ebcdicTable } from '../../core/ebcdic.js';

const SALT_BYTES = 16;
const KEY_BYTES = 32;

const HEXADECIMAL = /^X'([0-9A-F]{1,8})'$/i;
const NUMBER = /^[+-]?\d{1,8}$/;

/** `C'AB'`, `'AB'` or `AB`, of printable ASCII without apostrophes. Only the quoted forms may hold blanks. */
const CHARACTERS = /^(?:[Cc]?'([ -&(-~]{1,4})'|([!-&(-~]{1,4}))$/;

/** A BS2000 password. It shows in no log, JSON or inspection; only `operand` gives it away. */
export class Password {
  /** The four bytes, so that `C'A'`, `X'C1'` and `193` are one password. */
  readonly #bytes: Buffer;
  readonly #operand: string;

  /** @internal `C'..'`, `X'..'`, a number, or 1 to 4 bare characters. */
  constructor(text: string, field: string) {
    const parsed = parsePassword(text);
    if (!parsed)
      throw new Fault(INVALID_OPERAND, `${field} is no password. Write 1 to 4 characters, C'..', X'..' or a number.`);
    this.#bytes = Buffer.alloc(4);
    this.#bytes.writeUInt32BE(parsed.value >>> 0);
    this.#operand = parsed.operand;
  }

  /** The password as it stands in a statement of ARCHIVE. */
  operand(): string {
    return this.#operand;
  }

  /** @internal A new salt and the hash, in hexadecimal. */
  hash(): string {
    const salt = randomBytes(SALT_BYTES);
    return Buffer.concat([salt, this.#derive(salt)]).toString('hex');
  }

  /** @internal */
  matches(hash: string): boolean {
    const stored = Buffer.from(hash, 'hex');
    return (
      stored.length === SALT_BYTES + KEY_BYTES &&
      timingSafeEqual(this.#derive(stored.subarray(0, SALT_BYTES)), stored.subarray(SALT_BYTES))
    );
  }

  /** Derives the hash. No cost would make four bytes hard to guess, so it is low enough for a save of thousands of files. */
  #derive(salt: Buffer): Buffer {
    return pbkdf2Sync(this.#bytes, salt, 2000, KEY_BYTES, 'sha256');
  }
}

function parsePassword(text: string): { value: number; operand: string } | undefined {
  const hex = HEXADECIMAL.exec(text)?.[1]?.toUpperCase();
  if (hex !== undefined) return { value: parseInt(hex, 16), operand: `X'${hex}'` };
  if (NUMBER.test(text)) return { value: Number(text), operand: String(Number(text)) };

  const [, inQuotes, bare] = CHARACTERS.exec(text) ?? [];
  const characters = inQuotes ?? bare;
  if (characters === undefined) return undefined;
  let value = 0;
  for (const character of characters) value = value * 256 + ebcdicTable('037').indexOf(character.charCodeAt(0));
  // In hexadecimal, no character of a password can be taken for the syntax around it.
  const isPlain = /^[\w$#@]+$/.test(characters);
  return { value, operand: isPlain ? `C'${characters}'` : `X'${value.toString(16).toUpperCase()}'` };
}
