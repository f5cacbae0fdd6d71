// Names on OS/390.
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { quoted } from '../../core/wording.js';

export const MAX_DSNAME = 44;

/** The longest name of a generation group, which leaves nine characters for `.GnnnnVnn`. */
export const MAX_GROUP_NAME = 35;

const QUALIFIER = /^[A-Z$#@][A-Z0-9$#@-]{0,7}$/;
const VOLSER_LENGTH = 6;

/** Puts a text in capitals. Only a to z are changed: `ß` must not become a valid `SS`. */
export function capitals(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** A name, perhaps with a relative generation: `(0)`, `(+1)` or `(-1)`. */
export function parseDsname(text: string, field = 'DSNAME'): { name: string; relative: number | undefined } {
  const [, name = capitals(text), relative] = /^(.*)\((0{1,3}|[+-]\d{1,3})\)$/.exec(capitals(text)) ?? [];
  const refuse = (rule: string): Fault => new Fault(565, `${field} ${quoted(text)} is not valid: ${rule}.`);
  if (!name.split('.').every((qualifier) => QUALIFIER.test(qualifier))) {
    throw refuse(
      'write qualifiers of 1 to 8 letters, digits, $, #, @ or hyphens, starting with no digit or hyphen, and no member',
    );
  }
  const maxLength = relative === undefined ? MAX_DSNAME : MAX_GROUP_NAME;
  if (name.length > maxLength) throw refuse(`it may have ${maxLength} characters`);
  if (relative !== undefined && (Math.abs(Number(relative)) > 255 || /^[+-]0+$/.test(relative))) {
    throw refuse('a relative generation is (0), or from (-255) to (+255)');
  }
  return { name, relative: relative === undefined ? undefined : Number(relative) };
}

/** A name of one qualifier. */
export function parseTopLevel(text: string, field: string): string {
  if (QUALIFIER.test(capitals(text))) return capitals(text);
  throw new Fault(
    565,
    `${field} ${quoted(text)} is not valid: write one qualifier, which starts with a letter, $, # or @.`,
  );
}

export function parseVolser(text: string, field: string): string {
  if (/^[A-Z0-9$#@][A-Z0-9$#@-]{0,5}$/.test(capitals(text))) return capitals(text);
  throw new Fault(
    INVALID_OPERAND,
    `${field} has ${quoted(text)}, which is no volume serial. Write up to 6 letters, digits, $, # or @.`,
  );
}

/** Splits VOLUMES, which has six characters for each volume; shorter serials are padded with blanks. */
export function parseVolumes(text: string): string[] {
  const pieces = Array.from({ length: Math.ceil(text.length / VOLSER_LENGTH) }, (_, index) =>
    text.slice(index * VOLSER_LENGTH, (index + 1) * VOLSER_LENGTH),
  );
  return pieces.map((piece) => parseVolser(piece.replace(/ +$/, ''), 'VOLUMES, at six characters a volume,'));
}

export function parentOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf('.'), 0));
}
