// Names on BS2000: `[:catid:][$userid.]name[(*nnnn) | (+n) | (-n) | (version)]`.
import { Fault } from '../../core/error.js';
import { quoted } from '../../core/wording.js';
import { capitals } from './dsname.js';

export const DEFAULT_CATID = 'A';

/** The administrator, who is also the system's default user id. */
export const TSOS = 'TSOS';

export interface FileName {
  catid: string | undefined;
  user: string | undefined;
  /** If it is empty or ends in a period, it is partial: it selects the files that begin with it. */
  name: string;
  /** What stands in parentheses after it, if anything. */
  suffix: string | undefined;
}

/** A name with nothing left open. A generation's is `NAME(*nnnn)`. */
export interface FullName {
  catid: string;
  user: string;
  name: string;
}

const USER = /^[A-Z$#@][A-Z0-9$#@]{0,7}$/;
/** What stands between two periods. */
const PART = /^[A-Z0-9$#@](?:[A-Z0-9$#@-]*[A-Z0-9$#@])?$/;
const SHAPE =
  /^(?::(?<catid>[A-Z0-9]{1,4}):)?(?:\$(?<user>[^.]*)\.|(?<system>\$))?(?<name>[^()]*)(?:\((?<suffix>[^()]+)\))?$/;
/** What may stand in the parentheses: an absolute generation, a relative one, or the version of a tape file. */
const SUFFIX = /^(?:\*(?!0+$)\d{1,4}|[+-]\d{1,2}|[A-Z0-9$#@][A-Z0-9$#@.-]*)$/;

const MAX_NAME_LENGTH = 41;
const MAX_FULL_LENGTH = 54;

export function isUserId(text: string): boolean {
  return USER.test(text);
}

export function isPartial({ name }: Pick<FileName, 'name'>): boolean {
  return name === '' || name.endsWith('.');
}

/** Reads a name as a caller wrote it. `code` is the error code for one that is not valid. */
export function parseFileName(text: string, code = 565): FileName {
  const refuse = (rule: string): Fault => new Fault(code, `${quoted(text)} is no BS2000 name: ${rule}.`);
  const groups: Partial<Record<string, string>> | undefined = SHAPE.exec(capitals(text))?.groups;
  if (!groups || text === '' || text === '$')
    throw refuse('write it as :CATID:$USERID.NAME, of which only NAME is needed');
  const { catid, system, name = '', suffix } = groups;
  const user = system !== undefined || groups.user === '' ? TSOS : groups.user;
  if (user !== undefined && !isUserId(user))
    throw refuse('a user id has up to 8 letters, digits, $, # or @, and starts with no digit');

  if (!isValidName(name)) {
    throw refuse(
      'it has letters, digits, $, #, @ and hyphens, with at least one letter, in parts between periods that neither start nor end with a hyphen',
    );
  }
  if (suffix !== undefined && (isPartial({ name }) || !SUFFIX.test(suffix))) {
    throw refuse('a generation is written (*1) to (*9999), or (+n) or (-n) up to 99');
  }
  const prefix = `:${catid ?? DEFAULT_CATID}:$${user ?? ''}.`;
  const maxLength = Math.min(MAX_NAME_LENGTH, MAX_FULL_LENGTH - prefix.length);
  if (name.length + lengthOfSuffix(suffix) > maxLength)
    throw refuse(`it may have ${maxLength} characters after the user id`);
  return { catid, user, name, suffix };
}

/** Reads a DSNAME that must name one file. */
export function parseOneFileName(dsname: string): FileName {
  const name = parseFileName(dsname);
  if (isPartial(name)) throw new Fault(565, `DSNAME ${dsname} is only the beginning of names. Name one file.`);
  return name;
}

function isValidName(name: string): boolean {
  if (name === '') return true;
  const parts = name.replace(/\.$/, '').split('.');
  const hasLetter = /[A-Z]/.test(name);
  return parts.every((part) => PART.test(part)) && !name.startsWith('$') && (hasLetter || isPartial({ name }));
}

/** With its parentheses. Every generation counts as its absolute form. */
function lengthOfSuffix(suffix: string | undefined): number {
  if (suffix === undefined) return 0;
  return /^[*+-]/.test(suffix) ? '(*nnnn)'.length : suffix.length + 2;
}

export function fullText({ catid, user, name }: FullName): string {
  return `:${catid}:$${user}.${name}`;
}

export function generationName(group: string, number: number): string {
  return `${group}(*${String(number).padStart(4, '0')})`;
}

/** The group and number of a generation's name. */
export function splitGeneration(name: string): { group: string; number: number | undefined } {
  const [, group = name, number] = /^(.*)\(\*(\d{4})\)$/.exec(name) ?? [];
  return { group, number: number === undefined ? undefined : Number(number) };
}

/** The group of a generation. Any other file stands for itself. */
export function groupOf(file: FullName): FullName {
  return { ...file, name: splitGeneration(file.name).group };
}

/** The name that a text in the form of `fullText` stands for, or nothing if it is not exactly such a text. */
export function parseFullName(text: string): FullName | undefined {
  try {
    const { catid, user, name, suffix } = parseFileName(text);
    if (catid === undefined || user === undefined || isPartial({ name })) return undefined;
    if (suffix !== undefined && !/^\*\d{4}$/.test(suffix)) return undefined;
    const full = { catid, user, name: suffix === undefined ? name : `${name}(${suffix})` };
    return fullText(full) === text ? full : undefined;
  } catch {
    return undefined;
  }
}
