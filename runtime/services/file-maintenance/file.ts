// FILE-MAINTENANCE on BS2000: frees the blocks that are allocated past the end of a file.
import { constants, fstatSync, ftruncateSync, futimesSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { readAttributes } from '../catalog-update/attributes.js';
import { fullText, parseOneFileName } from '../catalog-update/file-name.js';
import { Password } from '../catalog-update/password.js';
import { checkOwner, checkPassword, checkUser, pathOf, resolveFile } from '../catalog-update/pubset.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { codeOf } from '../../core/wording.js';
import { openData, withFile } from '../../files/bytes.js';
import { statOf } from '../../files/home.js';
import { asFileTime, secondsOf } from '../../files/metadata.js';
import { fingerprint } from '../../files/snapshot.js';

/** A file must have been left alone for this many milliseconds. Cutting it at its end could cut off what is appended. */
const QUIET_TIME = 250;

/** Gives the file's full name. */
export async function releaseSpace(session: Session, dsname: string, password: string | undefined): Promise<string> {
  const name = parseOneFileName(dsname);
  if (name.suffix !== undefined && !/^[*+-]/.test(name.suffix))
    throw new Fault(985, `Only a tape file has a version, as ${dsname} has. Name a disk file.`);
  const { file, attributes } = await readAttributes(session, async (table) => {
    const named = await resolveFile(session, table, name);
    return { file: named, attributes: await table.get(named) };
  });
  checkUser(session, file);
  checkOwner(session, file);
  const path = pathOf(session, file);
  if (!statOf(path)?.isFile()) throw new Fault(772, `There is no file ${fullText(file)}. Check the name.`);
  checkPassword(file, attributes, password === undefined ? undefined : new Password(password, 'PASSWORD'));

  const opening = openData(path, constants.O_WRONLY).catch((cause: unknown) => {
    throw codeOf(cause) === 'EACCES'
      ? new Fault(530, `This process may not write to ${path}. Change its mode.`, { cause })
      : cause;
  });
  await withFile(opening, async ({ fd }) => {
    const before = fstatSync(fd, { bigint: true });
    if (Date.now() - Number(before.ctimeMs) < QUIET_TIME) await setTimeout(QUIET_TIME);
    // There is no pause between the check and the cut, so that another program has the least chance to come between them.
    if (fingerprint(fstatSync(fd, { bigint: true })) !== fingerprint(before))
      throw new Fault(
        INVALID_OPERAND,
        `Another program is writing to ${fullText(file)}, so it was left as it is. Try again later.`,
      );
    ftruncateSync(fd, Number(before.size));
    futimesSync(fd, asFileTime(secondsOf(before.atimeNs)), asFileTime(secondsOf(before.mtimeNs)));
  });
  return fullText(file);
}
