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
import { fullText, generationName, isPartial, parseFileName, splitGeneration, type FullName } from './file-name.js';
import { Password } from './password.js';
import { checkOwner, checkPassword, checkUser, generationsOf, pathOf, resolveFile } from './pubset.js';

const MOST_GENERATIONS = 255;

export async function updateFile(session: Session, request: Request): Promise<FileAttributes & { dsname: string }> {
  const name = parseFileName(request.dsname);
  if (isPartial(name)) throw new Fault(565, `DSNAME ${request.dsname} is only the beginning of names. Name one file.`);
  const password = request.password === undefined ? undefined : new Password(request.password, 'PASSWORD');

  const { file, attributes, kept, dropped } = await changeAttributes(session, async (table) => {
    const named = await resolveFile(session, table, name);
    checkUser(session, named);
    checkOwner(session, named);
    const group = { ...named, name: splitGeneration(named.name).group };
    const generations = generationsOf(session, group);
    const before = await table.get(named);
    const isGroup = generations.length > 0 || before.fggGenerations > 0 || request.fggGenerations !== undefined;
    if (!statOf(pathOf(session, named))?.isFile() && !(isGroup && name.suffix === undefined)) {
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
    const surplus = settleGroup(group, after, generations, request);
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
  if (fggGenerations !== undefined && (fggGenerations < 1 || fggGenerations > MOST_GENERATIONS)) {
    throw new Fault(INVALID_OPERAND, `FGG-GENERATIONS must be from 1 to ${MOST_GENERATIONS}, not ${fggGenerations}.`);
  }
  const passwords = RANKS.flatMap((rank): [string, string][] => {
    const text = request[`${rank}Password`];
    const hash =
      text === undefined
        ? before.passwords[rank]
        : /^\*NONE$/i.test(text)
          ? undefined
          : new Password(text, `${rank.toUpperCase()}-PASSWORD`).hash();
    return hash === undefined ? [] : [[rank, hash]];
  });
  return {
    ...before,
    ...Object.fromEntries(Object.entries(request).filter(([property]) => property in DEFAULTS)),
    ...(retpd !== undefined && { retainedUntil: retpd && Date.now() + retpd * DAY }),
    passwords: Object.fromEntries(passwords),
  };
}

/** Generations appear as files, unseen by us, so a group is held to its maximum when a call names that or its base. */
function settleGroup(
  group: FullName,
  attributes: Attributes,
  generations: readonly number[],
  { fggBase, fggGenerations }: Request,
): number[] {
  const { fggGenerations: most, fggDisposition } = attributes;
  const overflows = (fggBase ?? fggGenerations) !== undefined && most > 0 && generations.length > most;
  const surplus = overflows ? generations.slice(0, fggDisposition === 'DELETE' ? -1 : -most) : [];
  const kept = generations.slice(surplus.length);
  if (fggBase !== undefined && (kept.length > 0 ? !kept.includes(fggBase) : fggBase > 9999)) {
    throw new Fault(
      INVALID_OPERAND,
      `FGG-BASE must be a generation that ${fullText(group)} keeps${kept.length > 0 ? `: ${listed(kept, 'or')}` : ''}.`,
    );
  }
  const protection = surplus.length > 0 ? protectionOf(attributes) : undefined;
  if (protection)
    throw new Fault(
      INVALID_OPERAND,
      `${fullText(group)} would have to drop generations, but ${protection}. Lift that first, or keep more.`,
    );

  return surplus;
}
