// Which objects the FILES and JOBVAR statements of a task select, and what they are to be called.
import { readAttributes } from '../../catalog-update/attributes.js';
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
import { resolveFile, type Shelf } from '../../catalog-update/pubset.js';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { quoted } from '../../../core/wording.js';
import type { NameItem, SelectionStep } from '../plan.js';

/** A `user` that is absent stands for every user. */
interface Range {
  catid: string;
  user: string | undefined;
  from: string;
  thru: string | undefined;
}

export interface Rule extends Range {
  shelf: Shelf;
  /** With no `user`, each object keeps its owner. */
  rename: (Omit<FullName, 'user'> & { user: string | undefined }) | undefined;
  except: Range[];
}

export interface Selected<T> {
  object: T;
  shelf: Shelf;
  target: FullName;
  /** It was asked for by its own name, so what keeps it from being used refuses the whole task. */
  isNamed: boolean;
}

const EVERYTHING: SelectionStep[] = (['FILES', 'JOBVAR'] as const).map((verb) => ({
  function: verb,
  groups: [{ names: [], except: [] }],
}));

export function rulesOf(session: Session, selections: readonly SelectionStep[]): Promise<Rule[]> {
  if (!isUserId(session.user))
    throw new Fault(733, `${quoted(session.user)} is no BS2000 user id. Set user to letters, digits, $, # or @.`);
  return readAttributes(session, async (table) => {
    const all = {
      catid: DEFAULT_CATID,
      user: session.user === TSOS ? undefined : session.user,
      from: '',
      thru: undefined,
    };
    const rangeOf = async (item: NameItem): Promise<Range> => {
      const parsed = parseFileName(item.name);
      const { catid, user, name } = await resolveFile(session, table, parsed);
      const last =
        item.thru === undefined
          ? undefined
          : await resolveFile(session, table, { ...parseFileName(item.thru), catid, user });
      if (
        last &&
        (last.name < name.slice(0, last.name.length) || (parseFileName(item.thru ?? '').user ?? user) !== user)
      ) {
        throw new Fault(
          INVALID_OPERAND,
          `${item.name} THRU ${item.thru ?? ''} selects nothing. Both must be one user's, and the second the later.`,
        );
      }
      return { catid, user: name === '' ? (parsed.user ?? all.user) : user, from: name, thru: last?.name };
    };
    const rules: Rule[] = [];
    for (const step of selections.length > 0 ? selections : EVERYTHING) {
      const shelf = step.function === 'FILES' ? 'pubsets' : 'job-variables';
      for (const group of step.groups) {
        const except = [];
        for (const item of group.except) except.push(await rangeOf(item));
        if (group.names.length === 0) rules.push({ ...all, shelf, except, rename: undefined });
        for (const item of group.names) {
          const range = await rangeOf(item);
          const parsed = item.rename === undefined ? undefined : parseFileName(item.rename);
          const rename = parsed && (await resolveFile(session, table, parsed));
          const user = range.user === undefined ? parsed?.user : rename?.user;
          rules.push({ ...range, shelf, except, rename: rename && { ...rename, user } });
        }
      }
    }
    return rules;
  });
}

/** A partial name covers all that begin with it, and a group's name its generations. Both ends of a range count. */
function covers({ catid, user, from, thru }: Range, file: FullName): boolean {
  const isUnder = (name: string): boolean =>
    isPartial({ name }) ? file.name.startsWith(name) : file.name === name || splitGeneration(file.name).group === name;
  if (catid !== file.catid || (user ?? file.user) !== file.user) return false;
  return thru === undefined ? isUnder(from) : file.name >= from && (file.name <= thru || isUnder(thru));
}

export function isSelected(rules: readonly Rule[], shelf: Shelf, file: FullName): boolean {
  return rules.some(
    (rule) => rule.shelf === shelf && covers(rule, file) && !rule.except.some((range) => covers(range, file)),
  );
}

/** `candidatesFor` gives at least the objects that a rule covers. `where` ends the sentence for one that is missing. */
export function select<T extends { file: FullName }>(
  rules: readonly Rule[],
  candidatesFor: (rule: Rule) => readonly T[],
  where: string,
): Selected<T>[] {
  const byTarget = new Map<string, Selected<T>>();
  const missing = (shelf: Shelf | undefined, what: string): Fault =>
    new Fault(shelf === 'job-variables' ? 992 : 722, `${what} ${where}. Check the names.`);
  for (const rule of rules) {
    const { shelf, from, rename } = rule;
    const isNamed = rule.thru === undefined && !isPartial({ name: from });
    const covered = candidatesFor(rule).filter(({ file }) => covers(rule, file));
    if (isNamed && covered.length === 0)
      throw missing(shelf, `There is no ${fullText({ catid: rule.catid, user: rule.user ?? '', name: from })}`);
    for (const object of covered.filter(({ file }) => isSelected([rule], shelf, file))) {
      const text = fullText(
        rename
          ? {
              ...rename,
              user: rename.user ?? object.file.user,
              name: rename.name + object.file.name.slice(from.length),
            }
          : object.file,
      );
      const target = parseFullName(text);
      if (!target) throw new Fault(565, `RENAME would make ${text}, which is no valid name.`);
      const rival = byTarget.get(shelf + text)?.object.file;
      if (rival && fullText(rival) !== fullText(object.file))
        throw new Fault(853, `Both ${fullText(rival)} and ${fullText(object.file)} would be called ${text}.`);
      byTarget.set(shelf + text, { object, target, shelf, isNamed });
    }
  }
  if (byTarget.size === 0) throw missing(rules[0]?.shelf, 'The selection matches nothing');
  return [...byTarget.values()];
}
