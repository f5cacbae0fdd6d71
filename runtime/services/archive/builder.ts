// The calls of a run add up to a plan. Adding makes a new plan, so a refused call changes nothing.
import { parseFileName } from '../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { isBlank, type FieldRule } from '../../core/request.js';
import { actionOf, nameOf } from './action.js';
import { NAME_FIELDS, parseItems } from './names.js';
import { isSelection, takesSelection, tasksOf, type ArchivePlan, type Fields, type SelectionStep } from './plan.js';

export const RULES = {
  directory: { invalid: 565 },
  fileArray: { invalid: 565 },
  exceptFileArray: { invalid: 565 },
  jobVariableArray: { invalid: 756 },
  exceptJobVariableArray: { invalid: 756 },
} satisfies Record<string, FieldRule<565 | 756>>;

const NAME_LISTS = ['fileArray', 'exceptFileArray', 'jobVariableArray', 'exceptJobVariableArray'];

/** Refuses a call that would take everything, because the names that it seems to give do not count. */
export function checkNames(request: Record<string, unknown>): void {
  const name = typeof request.function === 'string' ? request.function.trim() : '';
  // A module from a DDM lets SAVE or RESTORE have names, which would be ignored.
  const list = NAME_LISTS.find((property) => !isBlank(request[property]));
  if (list !== undefined && takesSelection(name))
    throw new Fault(INVALID_OPERAND, `${name} takes no ${nameOf(list)}. Give it to a FILES or JOBVAR before it.`);
  if (name !== 'FILES' && name !== 'JOBVAR') return;
  // The core counts a blank list as not given.
  const property = name === 'FILES' ? 'fileArray' : 'jobVariableArray';
  if (request[property] === undefined || !isBlank(request[property])) return;
  const remedy = 'Give at least one, or leave the field out to select everything.';
  throw new Fault(RULES[property].invalid, `${nameOf(property)} has no name in it. ${remedy}`);
}

/** Gives the plan with one more checked call. `plan` is absent for the first call, the only one whose PAR fields count. */
export function addCall(plan: ArchivePlan | undefined, call: Fields): ArchivePlan {
  const { parameters, steps } = plan ?? {
    parameters: Object.fromEntries(Object.entries(call).filter(([property]) => /^par[A-Z]/.test(property))),
    steps: [],
  };
  const catids = parameters.parCatid === 'YES';
  switch (call.function) {
    case 'FILES':
    case 'JOBVAR':
      return {
        parameters,
        steps: [...steps, { function: call.function, groups: [groupOf(call, call.function, catids)] }],
      };
    case 'FILESC':
    case 'JOBVARC': {
      const verb = call.function === 'FILESC' ? 'FILES' : 'JOBVAR';
      const open = steps.at(-1);
      if (!open || !isSelection(open) || open.function !== verb)
        throw new Fault(INVALID_OPERAND, `${call.function} continues a ${verb}. Call that just before it.`);
      return { parameters, steps: [...steps.slice(0, -1), continued(open, groupOf(call, verb, catids))] };
    }
    default: {
      const longer = { parameters, steps: [...steps, actionOf(call, catids)] };
      checkRenames(longer, catids);
      return longer;
    }
  }
}

type Group = SelectionStep['groups'][number];

function groupOf(call: Fields, verb: SelectionStep['function'], catids: boolean): Group {
  const { field, code } = NAME_FIELDS[verb];
  const names = (verb === 'FILES' ? call.fileArray : call.jobVariableArray) ?? [];
  const except = (verb === 'FILES' ? call.exceptFileArray : call.exceptJobVariableArray) ?? [];
  return {
    names: parseItems(names, { field, code, catids, renames: true }),
    except: parseItems(except, { field: `EXCEPT-${field}`, code, catids, renames: false }),
  };
}

/** Adds the group of a FILESC or JOBVARC. A NAME can have one EXCEPT, so exceptions alone join those of the call before. */
function continued(open: SelectionStep, group: Group): SelectionStep {
  const { names, except } = open.groups.at(-1) ?? group;
  if (group.names.length === 0 && group.except.length === 0) {
    throw new Fault(
      open.function === 'FILES' ? INVALID_OPERAND : 756,
      `${open.function}C has nothing to add. Give it names or exceptions.`,
    );
  }
  if (group.names.length === 0)
    return { ...open, groups: open.groups.with(-1, { names, except: [...except, ...group.except] }) };
  if (names.length === 0)
    throw new Fault(
      INVALID_OPERAND,
      `This ${open.function} has no names, and so selects everything. Begin another for more names.`,
    );
  return { ...open, groups: [...open.groups, group] };
}

function checkRenames(plan: ArchivePlan, catids: boolean): void {
  const { action, selections = [] } = tasksOf(plan).tasks.at(-1) ?? {};
  const renames = selections.flatMap(({ groups }) =>
    groups.flatMap(({ names }) => names.flatMap(({ rename }) => rename ?? [])),
  );
  if (action?.function === 'EXPORT' && renames.length > 0 && (action.directory ?? 'NONE') !== 'NONE') {
    throw new Fault(INVALID_OPERAND, 'An EXPORT that uses a DIRECTORY cannot RENAME. Leave the directory out.');
  }
  const withCatid = renames.find((name) => parseFileName(name).catid !== undefined);
  if (withCatid !== undefined && !catids && (action?.function === 'SAVE' || action?.function === 'EXPORT')) {
    throw new Fault(
      565,
      `RENAME=${withCatid} has a catalog id, which ${action.function} takes only with PAR-CATID=YES.`,
    );
  }
}

/** The plan that CLOSE is to run. */
export function planToClose(plan: ArchivePlan | undefined): ArchivePlan {
  if (plan) return plan;
  throw new Fault(INVALID_OPERAND, 'CLOSE has nothing to run. Make the calls of a run first, under the same logon.');
}
