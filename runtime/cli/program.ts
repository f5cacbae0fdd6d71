// Declares the commands. Each loads its own code when it runs, which keeps the start quick.
import { createRequire } from 'node:module';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { isError } from '../core/built-ins.js';
import { systemNamed, type System } from '../core/system.js';
import { codeOf } from '../core/wording.js';
import { CODE_PAGES } from '../core/ebcdic.js';
import { QueryError, ResourceError } from '../smf/query/errors.js';
import { CliError } from './cli-error.js';
import { OUTPUT_FORMATS, OutputClosed, printError, printUsageError } from './output.js';
import type { CallFlags } from './calls.js';
import type { SmfFlags } from './smf/command.js';

const SMF_REPORTS = ['steps', 'jobs', 'programs', 'datasets'];

function parseSystem(name: string): System {
  const system = systemNamed(name);
  if (!system) throw new InvalidArgumentError('Use OS/390 or z/OS, VSE/ESA or z/VSE, or BS2000.');
  return system;
}

function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

function parseNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}

function parseList(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function parseDataset(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined || path === undefined) throw new InvalidArgumentError('Write it as DSNAME=PATH.');
  return { ...earlier, [name]: path };
}

function parseFiles(file: string, earlier: string[] = []): string[] {
  if (file === '') throw new InvalidArgumentError('Give the path of a file.');
  return [...earlier, file];
}

function parseNode(text: string): number | string {
  return /^\d+$/.test(text) ? Number(text) : text;
}

const { version } = createRequire(import.meta.url)('esy-views/package.json') as { version: string };

function declareCommands(): Command {
  const program = new Command('esyctl')
    .description('Calls the Entire System Server views from the command line.')
    .version(version)
    .option('--home <dir>', "the node's folder (default: ESY_HOME, else in your state directory)")
    .option('--store <url>', 'a postgres:// URL (default: ESY_STORE, else SQLite in the home)')
    .option('--os <name>', "the node's system (default: OS/390, or the view's own)", parseSystem)
    .option('--user <id>', 'the user id (default: your login name)')
    .option('--job-name <name>', 'the name under which others see this client')
    .option('--dataset <dsname=path>', 'where ACCOUNTING finds a data set; may be repeated', parseDataset)
    .option('--archive-script <file>', "append ARCHIVE's statements to a file, and run nothing")
    .option('--module <file>', 'a module with your own views, services and record layouts; may be repeated', parseFiles)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: printUsageError })
    .exitOverride();

  program
    .command('describe')
    .description("list the views, or one view's fields and error codes")
    .argument('[view]')
    .action(async (view: string | undefined) => {
      const { describe } = await import('./describe.js');
      await describe(view, program.opts());
    });

  const call = (method: 'find' | 'process'): Command =>
    program
      .command(method)
      .argument('<view>')
      .option('--select <fields>', 'the fields to print, with commas between them', parseNames)
      .option('--node <node>', "the id or name of a node in the home's config.json", parseNode)
      .addOption(new Option('--format <format>', 'how to print').choices(OUTPUT_FORMATS).default('table'))
      .action(async (view: string, operands: string[], flags: CallFlags) => {
        const { runCall } = await import('./calls.js');
        await runCall(method, view, operands, { ...program.opts(), ...flags });
      });

  call('find')
    .description('search a view')
    .argument('[criteria...]', "FIELD=value, where * matches anything, or 'FIELD<value' with <, <=, >, >= or !=")
    .option('--limit <n>', 'the most rows to print', parseCount);

  call('process')
    .description('perform an action')
    .argument('[inputs...]', 'FIELD=value; name a multiple field once for each value');

  program
    .command('run')
    .description('answer calls, a line of JSON each, under one logon')
    .argument('[file]', 'the calls (default: standard input)')
    .action(async (file: string | undefined) => {
      const { run } = await import('./run.js');
      await run(file, program.opts());
    });

  program
    .command('node')
    .description("serve a client on another machine, over standard input and output; --user fixes the client's user")
    .action(async () => {
      const { node } = await import('./node.js');
      await node(program.opts());
    });

  program
    .command('backup')
    .description('copy the home to a new folder, while clients are at work')
    .argument('<dir>', 'a folder that is new or empty')
    .action(async (folder: string) => {
      const { backup } = await import('./backup.js');
      await backup(folder, program.opts());
    });

  program
    .command('smf')
    .description('summarise SMF dumps, or decode their records')
    .argument('<files...>', 'the dumps, or - for standard input')
    .addOption(new Option('--rows <table>', 'print the rows of a type or section, such as 30 or 30.excp'))
    .addOption(new Option('--report <report>', 'print a report').choices(SMF_REPORTS).conflicts('rows'))
    .addOption(new Option('--export <dir>', 'write a file for each table').conflicts(['rows', 'report']))
    .option('--select <fields>', 'the fields to print, with commas between them', parseNames)
    .option('--where <condition>', "FIELD=value, or 'FIELD<value' with <, <=, >, >= or !=; may be repeated", parseList)
    .option('--limit <n>', 'the most rows to print', parseCount)
    .addOption(
      new Option('--format <format>', 'how to print or write (default: table; for --export: parquet)').choices([
        ...OUTPUT_FORMATS,
        'parquet',
      ]),
    )
    .addOption(new Option('--framing <framing>', 'do not detect the framing').choices(['rdw', 'bdw', 'record']))
    .addOption(new Option('--code-page <page>', 'the EBCDIC code page').choices(CODE_PAGES).default('037'))
    .option('--skip-damage', 'go on at the next good record, and report what was skipped')
    .action(async (files: string[], flags: SmfFlags) => {
      const { smf } = await import('./smf/command.js');
      await smf(files, { ...program.opts(), ...flags });
    });

  return program;
}

/** Runs a command line, and sets the exit code of the process. */
export async function esyctl(args: readonly string[]): Promise<void> {
  try {
    await declareCommands().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
    } else if (!(error instanceof OutputClosed)) {
      if (!isExpected(error)) throw error;
      printError(error.message);
      const exitCode = error instanceof QueryError ? 2 : 1;
      process.exitCode = error instanceof CliError ? error.exitCode : exitCode;
    }
  }
}

/** Whether an error is shown as one line. Any other is a bug, and gets its stack trace. */
function isExpected(error: unknown): error is Error {
  if (!isError(error)) return false;
  if (error instanceof CliError || error instanceof QueryError || error instanceof ResourceError) return true;
  // Names are compared so that the classes need not be loaded for this.
  const isOurs = ['ViewError', 'SettingsError', 'SmfError'].includes(error.name);
  const isSystemError = 'syscall' in error && codeOf(error) !== undefined;
  return isOurs || isSystemError;
}
