// Which objects the FILES and JOBVAR statements of a task select, and what they are to be called.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { quoted } from '../../../core/wording.js';
import { readAttributes, type AttributeTable } from '../../catalog-update/attributes.js';
import {
  DEFAULT_CATID,
  fullText,
  isPartial,
  isUserId,
  parseFileName,
  parseFullName,
  splitGeneration,
  TSOS,
  type FullName,
} from '../../catalog-update/file-name.js';
import { actsAs, resolveFile, type Shelf } from '../../catalog-update/pubset.js';
import type { NameItem, SelectionStep } from '../plan.js';
import type { Part } from './label.js';
import { inTurns } from './turns.js';

/** One name, the names that begin with a partial one, or those from one name through another. */
interface Range {
  catid: string;
  /** Absent: every user. */
  user: string | undefined;
  from: string;
  thru: string | undefined;
}

/** A range to select, with its exceptions and its new name. */
export interface Rule extends Range {
  shelf: Shelf;
  /** With no `user`, each object keeps its owner. */
  rename: (Omit<FullName, 'user'> & { user: string | undefined }) | undefined;
  except: Range[];
}

/** A file in the home, or its copy in a part. */
export interface Candidate {
  file: FullName;
  part?: Part;
}

export interface Selected<T> {
  object: T;
  shelf: Shelf;
  target: FullName;
  /** It was asked for by its own name, so what keeps it from being used refuses the whole task. */
  isNamed: boolean;
}

const EVERYTHING: SelectionStep[] = [
  { function: 'FILES', groups: [{ names: [], except: [] }] },
  { function: 'JOBVAR', groups: [{ names: [], except: [] }] },
];

export function rulesOf(session: Session, selections: readonly SelectionStep[]): Promise<Rule[]> {
  if (!isUserId(session.user))
    throw new Fault(733, `${quoted(session.user)} is no BS2000 user id. Set user to letters, digits, $, # or @.`);
  return readAttributes(session, async (table) => {
    const rules: Rule[] = [];
    for (const step of selections.length > 0 ? selections : EVERYTHING) {
      const shelf = step.function === 'FILES' ? 'pubsets' : 'job-variables';
      for (const group of step.groups) {
        const except: Range[] = [];
        for (const item of group.except) except.push(await rangeOf(session, table, item));
        if (group.names.length === 0) rules.push({ ...wholePubset(session), shelf, except, rename: undefined });
        for (const item of group.names) {
          const range = await rangeOf(session, table, item);
          rules.push({ ...range, shelf, except, rename: await renameOf(session, table, item, range) });
        }
      }
    }
    return rules;
  });
}

/** All of the caller's objects on the default pubset. For TSOS, everyone's. */
function wholePubset({ user }: Session): Range {
  return { catid: DEFAULT_CATID, user: user === TSOS ? undefined : user, from: '', thru: undefined };
}

async function rangeOf(session: Session, table: AttributeTable, item: NameItem): Promise<Range> {
  const first = parseFileName(item.name);
  const { catid, user, name: from } = await resolveFile(session, table, first);
  const isWholePubset = from === '' && first.user === undefined;
  const range = { catid, user: isWholePubset ? wholePubset(session).user : user, from };
  if (item.thru === undefined) return { ...range, thru: undefined };

  const last = parseFileName(item.thru);
  const { name: thru } = await resolveFile(session, table, { ...last, catid, user });
  const isBackwards = thru < from.slice(0, thru.length);
  const namesOtherUser = last.user !== undefined && last.user !== user;
  if (isBackwards || namesOtherUser) {
    const rule = "Both must be one user's, and the second the later.";
    throw new Fault(INVALID_OPERAND, `${item.name} THRU ${item.thru} selects nothing. ${rule}`);
  }
  return { ...range, thru };
}

async function renameOf(
  session: Session,
  table: AttributeTable,
  item: NameItem,
  range: Range,
): Promise<Rule['rename']> {
  if (item.rename === undefined) return undefined;
  const given = parseFileName(item.rename);
  const resolved = await resolveFile(session, table, given);
  return range.user === undefined ? { ...resolved, user: given.user } : resolved;
}

/** A partial name covers all that begin with it, and a group's name its generations. Both ends of a range count. */
export function covers({ catid, user, from, thru }: Range, file: FullName): boolean {
  if (catid !== file.catid) return false;
  if (user !== undefined && user !== file.user) return false;
  const isUnder = (name: string): boolean => {
    if (isPartial({ name })) return file.name.startsWith(name);
    return file.name === name || splitGeneration(file.name).group === name;
  };
  if (thru === undefined) return isUnder(from);
  return file.name >= from && (file.name <= thru || isUnder(thru));
}

export function isSelected(rules: readonly Rule[], shelf: Shelf, file: FullName): boolean {
  const isExcepted = ({ except }: Rule): boolean => except.some((range) => covers(range, file));
  return rules.some((rule) => rule.shelf === shelf && covers(rule, file) && !isExcepted(rule));
}

/** `candidatesFor` gives at least the objects that a rule covers. `where` ends the sentence for one that is missing. */
export async function select<T extends Candidate>(
  session: Session,
  rules: readonly Rule[],
  candidatesFor: (rule: Rule) => T[] | Promise<T[]>,
  where: string,
): Promise<Selected<T>[]> {
  const byTarget = new Map<string, Selected<T>>();
  const missing = (shelf: Shelf | undefined, what: string): Fault =>
    new Fault(shelf === 'job-variables' ? 992 : 722, `${what} ${where}. Check the names.`);

  for await (const rule of inTurns(rules)) {
    const { shelf, catid, user = '', from } = rule;
    const isNamed = rule.thru === undefined && !isPartial({ name: from });
    const covered = (await candidatesFor(rule)).filter(({ file }) => covers(rule, file));
    if (isNamed && covered.length === 0) {
      const finding = `There is no ${fullText({ catid, user, name: from })}`;
      // Another user's name gets one answer, whether it is private or not there.
      throw actsAs(session, user)
        ? missing(shelf, finding)
        : new Fault(530, `${finding} ${where} that ${user} shares.`);
    }

    for await (const object of inTurns(covered)) {
      if (!isSelected([rule], shelf, object.file)) continue;
      const target = targetOf(rule, object.file);
      const key = shelf + fullText(target);
      const rival = byTarget.get(key)?.object;
      if (rival && rival !== object) {
        const both = [rival, object].map(
          ({ file, part }) => fullText(file) + (part ? ` in ${part.id} of ${part.owner}` : ''),
        );
        const remedy = object.part ? 'Name one version in SAVE-ID, or select one file.' : 'Select one of them.';
        throw new Fault(853, `Both ${both.join(' and ')} would be called ${fullText(target)}. ${remedy}`);
      }
      byTarget.set(key, { object, target, shelf, isNamed });
    }
  }
  if (byTarget.size === 0) throw missing(rules[0]?.shelf, 'The selection matches nothing');
  return [...byTarget.values()];
}

/** The name that an object gets. RENAME replaces the part of its name that the rule has matched. */
function targetOf({ from, rename }: Rule, file: FullName): FullName {
  const renamed = rename && {
    catid: rename.catid,
    user: rename.user ?? file.user,
    name: rename.name + file.name.slice(from.length),
  };
  const text = fullText(renamed ?? file);
  const target = parseFullName(text);
  if (!target) throw new Fault(565, `RENAME would make ${text}, which is no valid name.`);
  return target;
}
