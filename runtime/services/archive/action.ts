// Checks the call of an action, beyond what the descriptor can say, and makes it a step of the plan.
import { Archive } from '../../../generated/archive.js';
import { capitals, parseVolser } from '../catalog-update/dsname.js';
import { isPartial, isUserId, parseFileName } from '../catalog-update/file-name.js';
import { Password } from '../catalog-update/password.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { quoted } from '../../core/wording.js';
import { checkName, NAME_FIELDS, parseItems } from './names.js';
import type { ActionStep, Fields } from './plan.js';
import { isRealTime, STAMP } from './save-id.js';

/** The dictionary name of one of the view's properties. */
export function nameOf(property: string): string {
  return Archive.fields[property]?.name ?? property;
}

const SVID = `S\\.${STAMP}`;

/** What the free texts must look like. None has room for a character that would end its operand. */
const SHAPES: [property: 'device' | 'saveId' | 'svOption', shape: RegExp, expected: string][] = [
  ['device', /^[A-Z0-9][A-Z0-9-]*$/, 'a device type such as TAPE-C4'],
  ['saveId', new RegExp(`^[ALS]\\.${STAMP}$`), 'an id such as S.240131.120000'],
  [
    'svOption',
    new RegExp(`^(?:OBS|OBSOLETE|ALL|LATEST|${SVID}|\\(${SVID}(?:,${SVID})*\\)|[A-E],\\d{6}(?:\\.\\d{6})?)$`),
    'OBSOLETE, a save id, several in parentheses, or class,yymmdd',
  ],
];

const RANGES = [
  { property: 'drives', min: 1, max: 99 },
  { property: 'tapeBlockSize', min: 1, max: 15 },
  { property: 'daysUnused', min: 0, max: 36_159 },
  { property: 'retentionPeriod', min: 0, max: Infinity },
] as const;

/** The fields that steer a run or a call, and are no operands of the action. */
const NOT_OPERANDS = /^(?:par[A-Z]|node)/;

/** `catids` says whether PAR-CATID allows names with a catalog id. */
export function actionOf(call: Fields, catids: boolean): ActionStep {
  const { passwordArray, savePassword, fileArray, jobVariableArray, ...plain } = call;
  const operands = Object.entries(plain).filter(([property]) => !NOT_OPERANDS.test(property));
  const inCapitals = operands.map(([property, value]) => [
    property,
    typeof value === 'string' ? capitals(value) : value,
  ]);
  const step = Object.fromEntries(inCapitals) as unknown as ActionStep;

  if (passwordArray) {
    const passwords = passwordArray.map((text) => new Password(text, 'PASSWORD-ARRAY'));
    step.passwordArray = step.function === 'INQUIRE' ? passwords.slice(0, 1) : passwords;
  }
  if (savePassword !== undefined) step.savePassword = new Password(savePassword, 'SAVE-PASSWORD');
  if (fileArray) step.fileArray = parseItems(fileArray, { ...NAME_FIELDS.FILES, catids, renames: false });
  if (jobVariableArray)
    step.jobVariableArray = parseItems(jobVariableArray, { ...NAME_FIELDS.JOBVAR, catids, renames: false });
  for (const property of ['volserArray', 'continueVolserArray'] as const) {
    const volumes = step[property];
    if (volumes) step[property] = volumes.map((volser) => parseVolser(volser, nameOf(property)));
  }

  checkShapesAndRanges(step);
  checkValues(step);
  checkDirectory(step, catids);
  completeKeywords(step);
  return step;
}

function invalidValue(step: ActionStep, property: keyof ActionStep, expected: string): Fault {
  return new Fault(INVALID_OPERAND, `${nameOf(property)} must be ${expected}, not ${quoted(step[property])}.`);
}

function checkShapesAndRanges(step: ActionStep): void {
  for (const [property, shape, expected] of SHAPES) {
    const text = step[property];
    if (text !== undefined && !shape.test(text)) throw invalidValue(step, property, expected);
  }
  for (const { property, min, max } of RANGES) {
    const value = step[property];
    if (value === undefined || (value >= min && value <= max)) continue;
    throw invalidValue(step, property, max === Infinity ? `${min} or more` : `from ${min} to ${max}`);
  }
}

/** A date, perhaps with a time, at the start of an operand or after a comma. */
const DATE_AND_TIME = /(?:^|,)(\d{6})(?:\.(\d{6}))?/;

function checkValues(step: ActionStep): void {
  const { statusUser, svOption, saveId } = step;
  if (statusUser !== undefined && !isUserId(statusUser)) throw invalidValue(step, 'statusUser', 'a user id');
  if (Number(step.now) === 0) throw invalidValue(step, 'now', 'YES, NO or a number of seconds above 0');
  for (const property of ['fromOption', 'svOption'] as const) {
    const [, day, time = '000000'] = DATE_AND_TIME.exec(step[property] ?? '') ?? [];
    if (day !== undefined && !isRealTime(`${day}.${time}`))
      throw invalidValue(step, property, 'written with a real date and time');
  }
  if (step.function === 'PURGE' && (svOption === 'ALL' || svOption === 'LATEST'))
    throw invalidValue(step, 'svOption', 'OBSOLETE, save ids or class,yymmdd for PURGE');

  if (saveId === undefined) return;
  const concernsQueue = step.function === 'PROCESS' || step.function === 'DELETE';
  if (concernsQueue && saveId.startsWith('S')) throw invalidValue(step, 'saveId', 'the L or A number of a queued run');
  if (!concernsQueue && !saveId.startsWith('S')) throw invalidValue(step, 'saveId', 'the S number of a save version');
}

function checkDirectory({ function: verb, directory, newDirectory }: ActionStep, catids: boolean): void {
  const needsOne = verb === 'POOL' || verb === 'PURGE';
  if (directory === 'NONE' && needsOne)
    throw new Fault(INVALID_OPERAND, `${verb} works on a directory. Name one in DIRECTORY.`);
  if (newDirectory === 'YES' && (directory ?? 'NONE') === 'NONE' && !needsOne)
    throw new Fault(INVALID_OPERAND, 'NEW-DIRECTORY=YES needs a name in DIRECTORY.');
  if (directory === undefined) return;
  checkName(directory, { field: 'DIRECTORY', code: 565, catids });
  const name = parseFileName(directory);
  if (isPartial(name) || name.suffix !== undefined)
    throw new Fault(565, `DIRECTORY must be the full name of one plain file, not ${directory}.`);
}

/**
 * The words SVID and VSN-LIST in a keyword field stand for other fields. If the keyword field is left out, it is implied
 * by those fields. If it is given, it must name exactly those that are given too.
 */
function completeKeyword(
  step: ActionStep,
  keyword: 'continue' | 'fromOption' | 'tapes',
  fieldsByWord: { SVID?: 'saveId'; 'VSN-LIST': 'volserArray' | 'continueVolserArray' },
): void {
  const given = Object.entries(fieldsByWord).filter(([, property]) => step[property] !== undefined);
  if (step[keyword] === undefined && given.length > 0)
    Object.assign(step, { [keyword]: given.map(([word]) => word).join() });

  const words = step[keyword] ?? '';
  const operand = `${nameOf(keyword)}=${words}`;
  for (const [word, property] of Object.entries(fieldsByWord)) {
    const isGiven = step[property] !== undefined;
    if (words.includes(word) && !isGiven) throw new Fault(INVALID_OPERAND, `${operand} needs ${nameOf(property)}.`);
    if (!words.includes(word) && isGiven)
      throw new Fault(INVALID_OPERAND, `${operand} has no ${word} for ${nameOf(property)}. Change one of the two.`);
  }
}

function completeKeywords(step: ActionStep): void {
  if (step.function === 'SAVE' || step.function === 'EXPORT') {
    completeKeyword(step, 'continue', { SVID: 'saveId', 'VSN-LIST': 'continueVolserArray' });
    completeKeyword(step, 'tapes', { 'VSN-LIST': 'volserArray' });
  }
  if (['RESTORE', 'IMPORT', 'LIST'].includes(step.function))
    completeKeyword(step, 'fromOption', { SVID: 'saveId', 'VSN-LIST': 'volserArray' });
  if (step.function === 'IMPORT' && step.fromOption === undefined)
    throw new Fault(INVALID_OPERAND, 'IMPORT needs FROM-OPTION, with SAVE-ID or VOLSER-ARRAY.');
  if (step.function === 'POOL' && !(step.poolOperation && step.volserArray))
    throw new Fault(INVALID_OPERAND, 'POOL needs POOL-OPERATION and VOLSER-ARRAY.');
}
