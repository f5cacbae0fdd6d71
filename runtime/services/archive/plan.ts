import type { ArchiveTypes } from '../../../generated/archive.js';
import type { Password } from '../catalog-update/password.js';
import type { RequestOf } from '../../core/view-types.js';

/** What `process` takes for ARCHIVE, for any function. */
export type ArchiveCall = RequestOf<ArchiveTypes, 'process'>;

/** A name, a range of names, or a name with the one that it is to get. */
export interface NameItem {
  name: string;
  thru?: string;
  rename?: string;
}

/** A FILES or JOBVAR statement. It has one group for each call; no names mean all of the caller's. */
export interface SelectionStep {
  function: 'FILES' | 'JOBVAR';
  groups: { names: NameItem[]; except: NameItem[] }[];
}

/** Every field of any call, each optional. */
type Merged<Call> = {
  [P in Call extends unknown ? keyof Call : never]?: Call extends Partial<Record<P, infer T>>
    ? P extends keyof Call
      ? Exclude<T, undefined>
      : never
    : never;
};

/** The fields that any call of ARCHIVE can have. */
export type Fields = Merged<ArchiveCall>;

type Parameter = Extract<keyof Fields, `par${string}`>;

type Unplanned =
  | Parameter
  | 'function'
  | 'node'
  | 'nodeName'
  | 'passwordArray'
  | 'savePassword'
  | `${'file' | 'jobVariable'}Array`
  | `except${string}`;

/** Any other statement: its call's fields, checked, in capitals, and with implied keywords filled in. */
export interface ActionStep extends Omit<Fields, Unplanned> {
  function: Exclude<ArchiveCall['function'], 'FILES' | 'FILESC' | 'JOBVAR' | 'JOBVARC' | 'CLOSE'>;
  passwordArray?: Password[];
  savePassword?: Password;
  /** For INQUIRE. */
  fileArray?: NameItem[];
  jobVariableArray?: NameItem[];
}

/** One run of ARCHIVE. A selection counts for the next action that takes one. Passwords show in no JSON of it. */
export interface ArchivePlan {
  parameters: Pick<Fields, Parameter>;
  steps: (SelectionStep | ActionStep)[];
}

export function isSelection(step: SelectionStep | ActionStep): step is SelectionStep {
  return 'groups' in step;
}

/** An action with the selections that count for it. */
export interface Task {
  action: ActionStep;
  selections: SelectionStep[];
}

export function takesSelection(action: string): boolean {
  return ['SAVE', 'EXPORT', 'RESTORE', 'IMPORT', 'LIST'].includes(action);
}

/** Pairs each action with its selections. `unused` holds the selections that no action follows. */
export function tasksOf({ steps }: ArchivePlan): { tasks: Task[]; unused: SelectionStep[] } {
  const unused: SelectionStep[] = [];
  const tasks: Task[] = [];
  for (const step of steps) {
    if (isSelection(step)) unused.push(step);
    else if (takesSelection(step.function)) tasks.push({ action: step, selections: unused.splice(0) });
    else tasks.push({ action: step, selections: [] });
  }
  return { tasks, unused };
}
