// From a plan to the statements of the utility.
import { Archive } from '../../../generated/archive.js';
import { nameOf } from './action.js';
import { isSelection, type ActionStep, type ArchivePlan, type NameItem, type SelectionStep } from './plan.js';

const list = (items: readonly string[] = []): string => `(${items.join()})`;

function nameText({ name, thru, rename }: NameItem): string {
  if (thru) return `${name},THRU=${thru}`;
  return rename ? `${name},RENAME=${rename}` : name;
}

const nameList = (items: readonly NameItem[] = []): string => list(items.map(nameText));

/** Puts the fields in place of the words SVID and VSN-LIST. */
const filled = (keywords = '', saveId = '', volumes: readonly string[] = []): string =>
  keywords.replace(/SVID|VSN-LIST/g, (word) => (word === 'SVID' ? saveId : list(volumes)));

type Operand = [
  field: keyof ActionStep,
  keyword: string | ((step: ActionStep) => string),
  value?: (step: ActionStep) => string | undefined,
];

/**
 * Each field's operand, in the order in which they are written. With no third column, the value is the field's. The
 * fields that are missing here go into the operand of another: NEW-DIRECTORY, and the lists of volumes.
 */
const OPERANDS: Operand[] = [
  ['directory', 'DIRECTORY', ({ directory = '', newDirectory }) => directory + (newDirectory === 'YES' ? ',NEW' : '')],
  [
    'saveId',
    'SAVE-ID',
    (step) => (step.function === 'PROCESS' || step.function === 'DELETE' ? step.saveId : undefined),
  ],
  ['fromOption', 'FROM', (step) => filled(step.fromOption, step.saveId, step.volserArray)],
  ['continue', 'CONTINUE', (step) => filled(step.continue, step.saveId, step.continueVolserArray)],
  ['poolOperation', (step) => step.poolOperation ?? '', (step) => list(step.volserArray)],
  ['svOption', 'SV'],
  ['forcePurge', 'FORCE'],
  ['fileArray', 'FILES', (step) => nameList(step.fileArray)],
  ['jobVariableArray', 'JOBVAR', (step) => nameList(step.jobVariableArray)],
  ['inquirePoolOption', 'POOL', (step) => (step.inquirePoolOption === 'POOL' ? 'ALL' : 'AVAILABLE')],
  ['statusType', 'TYPE'],
  ['statusUser', 'USER'],
  ['saveDirectory', 'DIRSAVE'],
  ['backupType', 'BACKUP'],
  ['changed', 'CHANGED'],
  ['daysUnused', 'UNUSED'],
  ['catOnly', 'CATONLY'],
  ['saveAcl', 'SAVE-ACL'],
  ['erase', 'ERASE', ({ erase }) => (erase === 'ALLCNP' ? 'ALLPCNS' : erase)],
  ['replace', 'REPLACE'],
  ['space', 'SPACE'],
  ['conversion', 'CONVERSION'],
  ['retentionPeriod', 'RETPD'],
  ['share', 'SHARE'],
  ['compress', 'COMPRESS'],
  ['tapeBlockSize', 'BLOCK-SIZE'],
  ['drives', 'DRIVES'],
  ['device', 'DEVICE'],
  ['savePassword', 'SVPASS', (step) => step.savePassword?.operand()],
  ['passwordArray', 'PASSWORD', (step) => list(step.passwordArray?.map((password) => password.operand()))],
  ['list', 'LIST'],
  ['tapes', 'TAPES', (step) => filled(step.tapes, '', step.volserArray)],
  ['now', 'NOW', ({ now = '' }) => (/^\d/.test(now) ? `NO,TIME=${Number(now)}` : now)],
];

/** The fields whose default is written out, because the utility has another one than the view. */
const WRITTEN_OUT: Partial<Record<ActionStep['function'], (keyof ActionStep)[]>> = {
  SAVE: ['directory', 'saveAcl'],
  RESTORE: ['directory'],
  IMPORT: ['conversion'],
};

/** The directory that the utility itself uses for POOL and PURGE, which cannot do without a directory. */
export const DEFAULT_DIRECTORY = 'ARCHIVE.DIR';

/** The statements of a plan, one a line, with END last. They hold the plan's passwords. */
export function statementsOf({ parameters, steps }: ArchivePlan): string[] {
  const settings = Object.entries(parameters).map(
    ([property, value]) => `${nameOf(property).replace('PAR-', '')}=${value}`,
  );
  const statements = settings.length > 0 ? [`PARAM ${settings.join()}`] : [];
  for (const step of steps) {
    const operands = isSelection(step) ? selectionOperands(step) : actionOperands(step);
    statements.push(`${step.function} ${operands.join()}`.trim());
  }
  statements.push('END');
  return statements;
}

function selectionOperands({ groups }: SelectionStep): string[] {
  const operands: string[] = [];
  for (const { names, except } of groups) {
    if (names.length > 0) operands.push(`NAME=${nameList(names)}`);
    if (except.length > 0) operands.push(`EXCEPT=${nameList(except)}`);
  }
  return operands;
}

function actionOperands(given: ActionStep): string[] {
  const step = withDefaults(given);
  const operands: string[] = [];
  for (const [field, keyword, valueOf] of OPERANDS) {
    if (step[field] === undefined) continue;
    const value = valueOf ? valueOf(step) : (step[field] as string | number);
    if (value !== undefined) operands.push(`${typeof keyword === 'string' ? keyword : keyword(step)}=${value}`);
  }
  return operands;
}

function withDefaults(step: ActionStep): ActionStep {
  const writtenOut = WRITTEN_OUT[step.function] ?? [];
  const defaults = Object.fromEntries(writtenOut.map((property) => [property, Archive.fields[property]?.default]));
  const directory = step.newDirectory === 'YES' ? { directory: DEFAULT_DIRECTORY } : {};
  return { ...directory, ...defaults, ...step };
}
