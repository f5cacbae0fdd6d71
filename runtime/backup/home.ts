// Copies a home while clients are at work. The files are copied once with no lock. Then the home is frozen, the store
// is copied in one piece, and a second pass brings the files up to date. So clients wait only for that second pass.
import { constants, existsSync, realpathSync, statSync } from 'node:fs';
import { lstat, mkdir, open, readdir, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { Fault, INTERNAL_ERROR, INVALID_OPERAND } from '../core/error.js';
import { logOnce, type Session } from '../core/session.js';
import { codeOf, messageOf } from '../core/wording.js';
import { freezeHome } from '../services/resource-control/home-locks.js';
import { UNFINISHED_BACKUP } from '../files/backup-marker.js';
import { syncFile, withFile } from '../files/bytes.js';
import { statOf } from '../files/home.js';
import { copyMetadata } from '../files/metadata.js';
import { isDraft } from '../files/owner.js';
import { removeFile } from '../files/remove.js';
import { syncFileAndName, syncPath } from '../files/replace.js';
import { storeOf } from '../store/store.js';
import { Mirror, type Totals } from './mirror.js';

const STORE_FILE = 'state.db';

/** The names in a home that belong to its open store. Opening one of them as a file would drop this process's locks. */
const STORE_NAMES = [STORE_FILE, `${STORE_FILE}-wal`, `${STORE_FILE}-shm`, `${STORE_FILE}-journal`, 'clients'];

const DATA_FOLDERS = ['volumes', 'pubsets', 'job-variables', 'tapes'];

/** The bits of a mode that let everyone through a folder, without showing what it holds. */
const MAY_PASS = 0o011;

/** `folder` must be new or empty. If the backup fails, it is left as it was. */
export async function backUpHome(session: Session, folder: string): Promise<Totals> {
  const { home } = session.node;
  const target = resolve(folder);
  await checkFolders(home, target);

  const marker = join(target, UNFINISHED_BACKUP);
  const isNew = !existsSync(target);
  try {
    await makeWayTo(target);
    await mkdir(target, { recursive: true, mode: 0o700 });
    await writeFile(marker, '', { flag: 'wx' });
    await syncFileAndName(marker);
    const totals = await copyHome(session, realpathSync(target));
    await removeFile(marker);
    await syncPath(dirname(target));
    return totals;
  } catch (cause) {
    // Of two backups to one folder, the second fails at the marker, and must leave the first alone.
    const { code = '', path } = cause as NodeJS.ErrnoException;
    if (existsSync(target) && !(code === 'EEXIST' && path === marker)) await clearUp(target, isNew);
    const isFull = ['ENOSPC', 'EDQUOT'].includes(code);
    const finding = isFull ? `The disk of ${target} is full. Free some space, or choose another` : messageOf(cause);
    throw new Fault(INTERNAL_ERROR, `No backup was made: ${finding}${cause instanceof Fault ? '' : '.'}`, { cause });
  }
}

/** Makes the folders above a backup. Those that root makes must let the home's owner through, whatever the umask. */
async function makeWayTo(path: string): Promise<void> {
  const folder = dirname(path);
  if (folder === path || existsSync(folder)) return;
  await makeWayTo(folder);
  await mkdir(folder, { recursive: true });
  if (process.geteuid?.() !== 0) return;
  await withFile(open(folder, constants.O_DIRECTORY | constants.O_NOFOLLOW), async (made) => {
    await made.chmod((await made.stat()).mode | MAY_PASS);
  });
}

async function checkFolders(home: string, target: string): Promise<void> {
  if (!existsSync(home)) throw new Fault(INVALID_OPERAND, `There is no home ${home}. Name it with --home or ESY_HOME.`);
  const [firstStep] = relative(realpathSync(home), realPathOf(target)).split(sep);
  const isOnOtherDrive = firstStep?.endsWith(':') ?? false;
  if (firstStep !== '..' && !isOnOtherDrive)
    throw new Fault(INVALID_OPERAND, `${target} lies within the home. Choose a folder outside it.`);
  checkLinks(target);
  if (!existsSync(target)) return;
  const isEmptyFolder = statOf(realpathSync(target))?.isDirectory() && (await readdir(target)).length === 0;
  if (!isEmptyFolder)
    throw new Fault(INVALID_OPERAND, `${target} exists, and is no empty folder. Choose a new name, or delete it.`);
}

/** Root gives the backup's folder away, so no user's link may choose a place for it that is not that user's. */
function checkLinks(path: string): void {
  if (process.geteuid?.() !== 0 || path === dirname(path)) return;
  checkLinks(dirname(path));
  const link = statOf(path);
  if (!link?.isSymbolicLink() || !existsSync(path)) return;
  if (![0, statSync(path).uid].includes(Number(link.uid)))
    throw new Fault(INVALID_OPERAND, `${path} is a user's link to a folder that is not theirs. Name the real folder.`);
}

/** Like `realpath`, for a path whose end need not exist. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}

async function copyHome(session: Session, target: string): Promise<Totals> {
  const { home, store } = session.node;
  const otherStores = new Set<string>();
  const isLeftOut = (path: string): boolean => {
    if (STORE_NAMES.includes(path) || path === UNFINISHED_BACKUP || isDraft(path)) return true;
    const [top = ''] = path.split(sep);
    const isOtherHome = !DATA_FOLDERS.includes(top) && existsSync(join(home, path, STORE_FILE));
    if (isOtherHome)
      otherStores.add(`${path} is the home of another node, and was left out. Back it up by itself, with --home.`);
    return isOtherHome;
  };
  if (store !== 'sqlite' && existsSync(join(home, STORE_FILE)))
    session.log(`${STORE_FILE} is not this node's store, and was left out. To back it up, give --store sqlite.`);

  // Both passes meet the same things.
  const mirror = new Mirror(realpathSync(home), target, isLeftOut, (line) => logOnce(session, line));
  await mirror.update();
  const totals = await freezeHome(session, async () => {
    if (store === 'sqlite') await copyStore(session, join(target, STORE_FILE));
    return mirror.update();
  });
  await mirror.finish();
  return { ...totals, problems: [...totals.problems, ...otherStores] };
}

/** VACUUM INTO reads one state of the database, and holds up no writer. */
async function copyStore(session: Session, path: string): Promise<void> {
  const original = join(session.node.home, STORE_FILE);
  await withFile(open(path, 'wx', 0o600), async (file) => {
    await storeOf(session)
      .use((engine) => engine.run('VACUUM INTO ?', path))
      .catch(blameCopy);
    const stats = await lstat(original, { bigint: true });
    await copyMetadata({ path: original, stats }, { path, file }, (line) => logOnce(session, line));
    await syncFile(file);
  });
}

/** The store takes each failure for its own, but VACUUM INTO writes only to the copy. */
function blameCopy(error: Error): never {
  if (codeOf(error.cause) === 'ENOSPC') throw error.cause;
  if (!/SQLITE_IOERR_(?:WRITE|FSYNC)/.test(error.message)) throw error;
  throw new Error("The copy of the store cannot be written. The backup's disk may be full or faulty", { cause: error });
}

/** The marker goes last, so that whatever cannot be removed is still refused as a home. */
async function clearUp(target: string, wasMade: boolean): Promise<void> {
  const names = (await readdir(target)).filter((name) => name !== UNFINISHED_BACKUP);
  for (const name of [...names, UNFINISHED_BACKUP]) await rm(join(target, name), { recursive: true, force: true });
  if (wasMade) await rm(target, { recursive: true });
}
