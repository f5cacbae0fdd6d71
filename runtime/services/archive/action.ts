// Checks the call of an action, beyond what the descriptor can say, and makes it a step of the plan.
import { Archive } from '../../../generated/archive.js';
import { capitals, parseVolser } from '../catalog-update/dsname.js';
import { isPartial, isUserId, parseFileName } from '../catalog-update/file-name.js';
import { Password } from '../catalog-update/password.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { quoted } from '../../core/wording.js';
import { checkName, parseItems } from './names.js';
import type { ActionStep, Fields } from './plan.js';
import { isRealTime, STAMP } from './save-id.js';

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

const RANGES = {
  drives: [1, 99],
  tapeBlockSize: [1, 15],
  daysUnused: [0, 36_159],
  retentionPeriod: [0, Infinity],
} as const;

export function actionOf(call: Fields, catids: boolean): ActionStep {
  const { passwordArray, savePassword, fileArray, jobVariableArray, ...plain } = call;
  const entries = Object.entries(plain).filter(([property]) => !/^(?:par[A-Z]|node)/.test(property));
  const step = Object.fromEntries(
    entries.map(([property, value]) => [property, typeof value === 'string' ? capitals(value) : value]),
  ) as unknown as ActionStep;
  if (passwordArray)
    step.passwordArray = passwordArray
      .map((text) => new Password(text, 'PASSWORD-ARRAY'))
      .slice(0, step.function === 'INQUIRE' ? 1 : undefined);
  if (savePassword !== undefined) step.savePassword = new Password(savePassword, 'SAVE-PASSWORD');
  if (fileArray) step.fileArray = parseItems(fileArray, { field: 'FILE-ARRAY', code: 565, catids, renames: false });
  if (jobVariableArray)
    step.jobVariableArray = parseItems(jobVariableArray, {
      field: 'JOB-VARIABLE-ARRAY',
      code: 756,
      catids,
      renames: false,
    });
  for (const property of ['volserArray', 'continueVolserArray'] as const) {
    const volumes = step[property];
    if (volumes) step[property] = volumes.map((volser) => parseVolser(volser, nameOf(property)));
  }
  checkValues(step);
  checkDirectory(step, catids);
  joinKeywords(step);
  return step;
}

function checkValues(step: ActionStep): void {
  const refuse = (property: keyof ActionStep, expected: string): Fault =>
    new Fault(INVALID_OPERAND, `${nameOf(property)} must be ${expected}, not ${quoted(step[property])}.`);
  for (const [property, shape, expected] of SHAPES)
    if (step[property] !== undefined && !shape.test(step[property])) throw refuse(property, expected);
  for (const [property, [min, max]] of Object.entries(RANGES) as [keyof typeof RANGES, readonly [number, number]][]) {
    const value = step[property] ?? min;
    if (value < min || value > max)
      throw refuse(property, max === Infinity ? `${min} or more` : `from ${min} to ${max}`);
  }
  if (step.statusUser !== undefined && !isUserId(step.statusUser)) throw refuse('statusUser', 'a user id');
  if (Number(step.now) === 0) throw refuse('now', 'YES, NO or a number of seconds above 0');
  for (const property of ['fromOption', 'svOption'] as const) {
    const [, day, time = '000000'] = /(?:^|,)(\d{6})(?:\.(\d{6}))?/.exec(step[property] ?? '') ?? [];
    if (day !== undefined && !isRealTime(`${day}.${time}`)) throw refuse(property, 'written with a real date and time');
  }
  if (step.function === 'PURGE' && /^(?:ALL|LATEST)$/.test(step.svOption ?? ''))
    throw refuse('svOption', 'OBSOLETE, save ids or class,yymmdd for PURGE');
  const isQueued = step.function === 'PROCESS' || step.function === 'DELETE';
  if (step.saveId?.startsWith('S') === isQueued)
    throw refuse('saveId', isQueued ? 'the L or A number of a queued run' : 'the S number of a save version');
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

/** CONTINUE, FROM-OPTION, TAPES and POOL-OPERATION stand for other fields. Either side without the other is refused, or implied. */
function joinKeywords(step: ActionStep): void {
  const join = (
    keyword: 'continue' | 'fromOption' | 'tapes',
    fields: { SVID?: 'saveId'; 'VSN-LIST': 'volserArray' | 'continueVolserArray' },
  ): void => {
    const given = Object.entries(fields).filter(([, property]) => step[property] !== undefined);
    if (step[keyword] === undefined && given.length > 0)
      Object.assign(step, { [keyword]: given.map(([word]) => word).join() });
    for (const [word, property] of Object.entries(fields)) {
      const [isNamed, isGiven] = [step[keyword]?.includes(word) ?? false, step[property] !== undefined];
      const operand = `${nameOf(keyword)}=${step[keyword] ?? ''}`;
      if (isNamed !== isGiven)
        throw new Fault(
          INVALID_OPERAND,
          isNamed
            ? `${operand} needs ${nameOf(property)}.`
            : `${operand} has no ${word} for ${nameOf(property)}. Change one of the two.`,
        );
    }
  };
  if (step.function === 'SAVE' || step.function === 'EXPORT') {
    join('continue', { SVID: 'saveId', 'VSN-LIST': 'continueVolserArray' });
    join('tapes', { 'VSN-LIST': 'volserArray' });
  }
  if (['RESTORE', 'IMPORT', 'LIST'].includes(step.function))
    join('fromOption', { SVID: 'saveId', 'VSN-LIST': 'volserArray' });
  if (step.function === 'IMPORT' && step.fromOption === undefined)
    throw new Fault(INVALID_OPERAND, 'IMPORT needs FROM-OPTION, with SAVE-ID or VOLSER-ARRAY.');
  if (step.function === 'POOL' && !(step.poolOperation && step.volserArray))
    throw new Fault(INVALID_OPERAND, 'POOL needs POOL-OPERATION and VOLSER-ARRAY.');
}
