// The command `backup`.
import { backUpHome } from '../backup/home.js';
import { Fault } from '../core/error.js';
import { counted, printable } from '../core/wording.js';
import { withLogons, type LogonFlags } from './logons.js';
import { CliError } from './cli-error.js';
import { print, printError } from './output.js';

const ABOUT_POSTGRESQL = [
  `The store is PostgreSQL, and is not in this backup. Save its tables now, with: pg_dump --table='esy_*' URL`,
  "Use the backup only with a database restored from that dump. With the live one, it would change this home's catalogs.",
].join('\n');

export async function backup(folder: string, flags: LogonFlags): Promise<void> {
  if (folder === '') throw new CliError('Name the folder for the backup.', 2);
  await withLogons(flags, async (logons) => {
    const session = logons.defaultSession();
    if (!session) throw new CliError('The default node is on another machine. Run esyctl backup there.');
    const { files, bytes, problems } = await backUpHome(session, folder).catch((error: unknown) => {
      throw error instanceof Fault ? new CliError(error.message) : error;
    });

    const { home, store } = session.node;
    const what = `${store === 'sqlite' ? 'the store and ' : ''}${counted(files, 'file')} (${counted(bytes, 'byte')})`;
    await print(`${printable(`Copied ${what} from ${home} to ${folder}.`)}\n`);
    if (store !== 'sqlite') await print(`${ABOUT_POSTGRESQL}\n`);
    for (const problem of problems) printError(problem);
    if (problems.length > 0) process.exitCode = 1;
  });
}
