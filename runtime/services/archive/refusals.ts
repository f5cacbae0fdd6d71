// A refused call changes nothing in the plan. But an action with no selection takes everything, and a script that is
// piped in goes on after a refusal. So a run remembers what was refused, until a later call has corrected it.
import { Archive } from '../../../generated/archive.js';
import { isRecord } from '../../core/criteria.js';
import { valuesOf } from '../../core/descriptor.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { isBlank } from '../../core/request.js';
import { normalizeName, printable } from '../../core/wording.js';
import { isSelection, takesSelection, tasksOf, type ArchivePlan, type Fields } from './plan.js';

/** What can be told of a call that may be malformed in any way. */
interface Sketch {
  /** In capitals. */
  function: string;
  hasNames: boolean;
  hasExceptions: boolean;
  /** It has a field that is none of those above, and so may be a misspelling of one. */
  hasOtherFields: boolean;
}

/** A refused FILESC or JOBVARC that was to narrow the group of names before it. */
interface MissingRestriction {
  function: string;
  /** How many groups the plan had. The correction must come before another is added. */
  groups: number;
  needsExceptions: boolean;
}

export class Refusals {
  /** The function of a refused FILES or JOBVAR after which no selection was accepted. */
  #missingSelection: string | undefined;
  #missingRestrictions: MissingRestriction[] = [];
  /** A refused action has left its selection behind, after so many groups of the plan. */
  #leftBehind: { function: string; groups: number } | undefined;
  /** A call that could not be read came while a selection was open. It may have narrowed that in any way. */
  #isSpoilt = false;

  /** `call` is the request as it was given. One that is no object could not be read. */
  noteRefused(plan: ArchivePlan | undefined, call: unknown): void {
    const hasSelection = plan !== undefined && tasksOf(plan).unused.length > 0;
    if (!isRecord(call)) {
      if (hasSelection) this.#isSpoilt = true;
      else this.#missingSelection = 'call that may have been a FILES';
      return;
    }
    const sketch = sketchOf(call);
    const groups = groupCount(plan);
    const name = takesSelection(sketch.function) ? undefined : selectingFunction(sketch);
    if (name === undefined) {
      if (hasSelection && mayBeSelectingAction(sketch)) this.#leftBehind ??= { function: sketch.function, groups };
      return;
    }
    if (!hasSelection) this.#missingSelection = name;
    else if (isRestriction(plan, name, sketch)) {
      this.#noteMissing({ function: name, groups, needsExceptions: sketch.hasExceptions && !sketch.hasNames });
    }
  }

  /** One correction mends all refusals of a kind, so each kind is kept once. */
  #noteMissing(restriction: MissingRestriction): void {
    const isSameKind = ({ groups, needsExceptions }: MissingRestriction): boolean =>
      groups === restriction.groups && needsExceptions === restriction.needsExceptions;
    if (!this.#missingRestrictions.some(isSameKind)) this.#missingRestrictions.push(restriction);
  }

  /** `plan` is the one that the call is about to join. Throws if it is an action that would take more than was asked for. */
  noteAccepted(plan: ArchivePlan | undefined, call: Fields): void {
    const sketch = sketchOf(call);
    const groups = groupCount(plan);
    if (takesSelection(sketch.function)) {
      this.#checkAction(sketch.function, groups);
      this.#leftBehind = undefined;
    } else if (SELECTION.test(sketch.function)) {
      this.#missingSelection = undefined;
      const hasOnlyExceptions = sketch.function.endsWith('C') && !sketch.hasNames;
      this.#missingRestrictions = this.#missingRestrictions.filter(
        (missing) => missing.groups !== groups || (missing.needsExceptions && !hasOnlyExceptions),
      );
    }
  }

  #checkAction(action: string, groups: number): void {
    const refuse = (cause: string, remedy: string): Fault =>
      new Fault(
        INVALID_OPERAND,
        `${cause}, so ${action} would take more than was asked for. ${remedy}, or end the run with CLOSE.`,
      );
    if (this.#isSpoilt) {
      const cause = `A call of this run could not be read, so ${action} might take more than was asked for.`;
      throw new Fault(INVALID_OPERAND, `${cause} End the run with CLOSE, and send its selection again.`);
    }
    const missing = this.#missingSelection ?? this.#missingRestrictions[0]?.function;
    if (missing !== undefined) throw refuse(`A ${missing} of this run was refused`, `Send it again, corrected`);

    const left = this.#leftBehind;
    if (left && left.function !== action && left.groups !== groups)
      throw refuse(
        `A ${left.function} of this run was refused, and its selection is still open`,
        'Send it again, corrected',
      );
  }
}

const SELECTION = /^(?:FILES|JOBVAR)C?$/;

/** The function that a call was meant to have, if it was meant to select. */
function selectingFunction({ function: given, hasNames, hasExceptions }: Sketch): string | undefined {
  if (SELECTION.test(given)) return given;
  const looksLikeOne = /^(?:FILE|JOBV)/.test(given) || ((hasNames || hasExceptions) && given !== 'INQUIRE');
  if (!looksLikeOne) return undefined;
  const verb = given.startsWith('J') ? 'JOBVAR' : 'FILES';
  return hasExceptions && !hasNames ? `${verb}C` : verb;
}

/** A function that the view does not have may be a misspelt SAVE or RESTORE. */
function mayBeSelectingAction({ function: given }: Sketch): boolean {
  const functions = Archive.fields.function ? valuesOf(Archive.fields.function) : [];
  const isKnown = functions.some(({ value }) => value === given);
  return takesSelection(given) || (given !== '' && !isKnown);
}

/** Names that are missing only make a selection smaller, and a call's exceptions go with its own names if it has any. */
function isRestriction(plan: ArchivePlan, name: string, { hasNames, hasExceptions, hasOtherFields }: Sketch): boolean {
  if (!name.endsWith('C')) return false;
  if (!hasNames) return hasExceptions || hasOtherFields;
  const open = tasksOf(plan).unused.at(-1)?.groups.at(-1);
  // The names were to fill a selection that has none, and so means everything.
  return open?.names.length === 0;
}

function groupCount(plan: ArchivePlan | undefined): number {
  return plan?.steps.filter(isSelection).flatMap(({ groups }) => groups).length ?? 0;
}

function sketchOf(call: Readonly<Record<string, unknown>>): Sketch {
  const fields = Object.entries(call).filter(([, value]) => !isBlank(value));
  const given = new Map(fields.map(([key, value]) => [normalizeName(key), value]));
  const name = given.get('function');
  const keys = [...given.keys()].filter((key) => !/^(?:function$|node|par)/.test(key));
  const isNames = (key: string): boolean => key === 'filearray' || key === 'jobvariablearray';
  const isExceptions = (key: string): boolean => key.startsWith('ex');
  return {
    function: typeof name === 'string' ? printable(name.trim().toUpperCase().slice(0, 20)) : '',
    hasNames: keys.some(isNames),
    hasExceptions: keys.some(isExceptions),
    hasOtherFields: keys.some((key) => !isNames(key) && !isExceptions(key)),
  };
}
