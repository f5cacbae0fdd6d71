// From a plan to the statements of the utility.
import { Archive } from '../../../generated/archive.js';
import { nameOf } from './action.js';
import { isSelection, type ActionStep, type ArchivePlan, type NameItem, type SelectionStep } from './plan.js';

const list = (items: readonly string[] = []): string => `(${items.join()})`;

const nameList = (items: readonly NameItem[] = []): string =>
  list(
    items.map(({ name, thru, rename }) => name + (thru ? `,THRU=${thru}` : '') + (rename ? `,RENAME=${rename}` : '')),
  );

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

/** Where the utility's default is not the view's, the view's is written out. */
const WRITTEN_OUT: Partial<Record<ActionStep['function'], (keyof ActionStep)[]>> = {
  SAVE: ['directory', 'saveAcl'],
  RESTORE: ['directory'],
  IMPORT: ['conversion'],
};

/** The utility's own choice for POOL and PURGE, which cannot do without a directory. */
export const DEFAULT_DIRECTORY = 'ARCHIVE.DIR';

/** One statement a line, with END last. They hold the plan's passwords. */
export function statementsOf({ parameters, steps }: ArchivePlan): string[] {
  const settings = Object.entries(parameters).map(
    ([property, value]) => `${nameOf(property).replace('PAR-', '')}=${value}`,
  );
  return [
    ...(settings.length > 0 ? [`PARAM ${settings.join()}`] : []),
    ...steps.map((step) =>
      `${step.function} ${(isSelection(step) ? selectionOperands(step) : actionOperands(step)).join()}`.trim(),
    ),
    'END',
  ];
}

function selectionOperands({ groups }: SelectionStep): string[] {
  return groups.flatMap(({ names, except }) => [
    ...(names.length > 0 ? [`NAME=${nameList(names)}`] : []),
    ...(except.length > 0 ? [`EXCEPT=${nameList(except)}`] : []),
  ]);
}

function actionOperands(given: ActionStep): string[] {
  const defaults = Object.fromEntries(
    WRITTEN_OUT[given.function]?.map((property) => [property, Archive.fields[property]?.default]) ?? [],
  );
  const step: ActionStep = {
    ...(given.newDirectory === 'YES' && { directory: DEFAULT_DIRECTORY }),
    ...defaults,
    ...given,
  };
  return OPERANDS.flatMap(([field, keyword, spell]) => {
    const value = step[field] === undefined ? undefined : spell ? spell(step) : (step[field] as string | number);
    return value === undefined ? [] : [`${typeof keyword === 'string' ? keyword : keyword(step)}=${value}`];
  });
}
