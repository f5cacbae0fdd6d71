// CATALOG-UPDATE on BS2000: a call changes the attributes that it names.
import type { CatalogUpdateBs2000Request as Request } from '../../../generated/catalog-update.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { listed } from '../../core/wording.js';
import { holdOffBackup } from '../resource-control/home-locks.js';
import { statOf } from '../../files/home.js';
import { removeFile } from '../../files/remove.js';
import { syncFileAndName } from '../../files/replace.js';
import {
  changeAttributes,
  DAY,
  DEFAULTS,
  protectionOf,
  RANKS,
  withoutSecrets,
  type Attributes,
  type FileAttributes,
} from './attributes.js';
import { fullText, generationName, groupOf, parseOneFileName, type FullName } from './file-name.js';
import { MAX_GENERATION } from './generations.js';
import { Password } from './password.js';
import { checkOwner, checkPassword, checkUser, generationsOf, pathOf, resolveFile } from './pubset.js';

const MAX_GENERATIONS = 255;

export async function updateFile(session: Session, request: Request): Promise<FileAttributes & { dsname: string }> {
  const name = parseOneFileName(request.dsname);
  const password = request.password === undefined ? undefined : new Password(request.password, 'PASSWORD');

  const { file, attributes, kept, dropped } = await changeAttributes(session, async (table) => {
    const named = await resolveFile(session, table, name);
    checkUser(session, named);
    checkOwner(session, named);
    const group = groupOf(named);
    const generations = generationsOf(session, group);
    const before = await table.get(named);
    const isGroup = generations.length > 0 || before.fggGenerations > 0 || request.fggGenerations !== undefined;
    const isFile = statOf(pathOf(session, named))?.isFile() ?? false;
    const namesGroup = isGroup && name.suffix === undefined;
    if (!isFile && !namesGroup) {
      throw new Fault(
        722,
        `There is no file ${fullText(named)}. A file exists once it lies in pubsets/${named.catid}/${named.user} in the home.`,
      );
    }
    checkPassword(named, before, password);
    if (!isGroup && (request.fggBase ?? request.fggDisposition) !== undefined) {
      throw new Fault(INVALID_OPERAND, `${fullText(named)} is no file generation group. FGG-GENERATIONS makes it one.`);
    }
    const after = changed(before, request);
    const surplus = surplusGenerations(group, after, generations, request);
    const settled = surplus.includes(after.fggBase) ? { ...after, fggBase: generations[surplus.length] ?? 0 } : after;
    await table.put(named, settled);
    const pathOfGeneration = (number: number): string =>
      pathOf(session, { ...group, name: generationName(group.name, number) });
    return {
      file: named,
      attributes: settled,
      kept: surplus.length > 0 ? generations.slice(surplus.length).map(pathOfGeneration) : [],
      dropped: surplus.map(pathOfGeneration),
    };
  });
  if (dropped.length > 0) await dropGenerations(session, dropped, kept, attributes.destroy === 'YES');
  return { dsname: fullText(file), ...withoutSecrets(attributes) };
}

/** The generations that stay go to the disk first, so that a power cut cannot leave the group with no data. */
function dropGenerations(session: Session, dropped: string[], kept: string[], wipe: boolean): Promise<void> {
  return holdOffBackup(session, async () => {
    for (const path of kept) await syncFileAndName(path);
    for (const path of dropped) await removeFile(path, { wipe });
  });
}

function changed(before: Attributes, request: Request): Attributes {
  const { retpd, fggGenerations } = request;
  if (retpd !== undefined && retpd < 0) throw new Fault(INVALID_OPERAND, `RETPD must be 0 or more days, not ${retpd}.`);
  if (fggGenerations !== undefined && (fggGenerations < 1 || fggGenerations > MAX_GENERATIONS)) {
    throw new Fault(INVALID_OPERAND, `FGG-GENERATIONS must be from 1 to ${MAX_GENERATIONS}, not ${fggGenerations}.`);
  }
  const namedAttributes = Object.entries(request).filter(([property]) => property in DEFAULTS);
  const after = { ...before, ...Object.fromEntries(namedAttributes), passwords: changedPasswords(before, request) };
  if (retpd !== undefined) after.retainedUntil = retpd === 0 ? 0 : Date.now() + retpd * DAY;
  return after;
}

/** The hashes of the passwords after a call. `*NONE` clears one. */
function changedPasswords(before: Attributes, request: Request): Attributes['passwords'] {
  const hashes: Attributes['passwords'] = {};
  for (const rank of RANKS) {
    const text = request[`${rank}Password`];
    if (text?.toUpperCase() === '*NONE') continue;
    const hash =
      text === undefined ? before.passwords[rank] : new Password(text, `${rank.toUpperCase()}-PASSWORD`).hash();
    if (hash !== undefined) hashes[rank] = hash;
  }
  return hashes;
}

/**
 * The generations that a group has to drop. They appear as files without our knowing, so a group is held to its maximum
 * only when a call names that maximum or the base.
 */
function surplusGenerations(
  group: FullName,
  attributes: Attributes,
  generations: readonly number[],
  { fggBase, fggGenerations }: Request,
): number[] {
  const { fggGenerations: limit, fggDisposition } = attributes;
  const appliesLimit = limit > 0 && (fggBase !== undefined || fggGenerations !== undefined);
  const keptCount = fggDisposition === 'DELETE' ? 1 : limit;
  const surplus = appliesLimit && generations.length > limit ? generations.slice(0, -keptCount) : [];
  const kept = generations.slice(surplus.length);

  const isPossibleBase = (base: number): boolean => (kept.length > 0 ? kept.includes(base) : base <= MAX_GENERATION);
  if (fggBase !== undefined && !isPossibleBase(fggBase)) {
    const choices = kept.length > 0 ? `: ${listed(kept, 'or')}` : '';
    throw new Fault(INVALID_OPERAND, `FGG-BASE must be a generation that ${fullText(group)} keeps${choices}.`);
  }
  const protection = surplus.length > 0 ? protectionOf(attributes) : undefined;
  if (protection)
    throw new Fault(
      INVALID_OPERAND,
      `${fullText(group)} would have to drop generations, but ${protection}. Lift that first, or keep more.`,
    );

  return surplus;
}
