// The arguments and flags of the command `esygen`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { runDiff, runExplain, runGenerate, runInit, runModel, runWatch } from './pipeline/actions.js';
import { Terminal, type Output } from './pipeline/print.js';
import { PACKAGE_ROOT } from './project/package-root.js';
import type { Options } from './project/settings.js';

type Flags = Pick<Options, 'config' | 'out' | 'errata' | 'builtInErrata' | 'docs' | 'strict'>;

/** Runs `esygen` with these arguments in the folder `cwd`, and returns its exit code. */
export async function runCommand(args: readonly string[], cwd: string, output: Output): Promise<number> {
  let exitCode = 0;
  const program = defineProgram(cwd, output, async (action) => {
    exitCode = (await action) ? 0 : 1;
  });
  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Commander has printed its message. Wrong usage exits with 2, and --help and --version with 0.
    return error.exitCode === 0 ? 0 : 2;
  }
}

/** `finish` awaits the action that the arguments chose. */
function defineProgram(cwd: string, output: Output, finish: (action: Promise<boolean>) => Promise<void>): Command {
  const print = new Terminal(output, cwd);
  const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string };
  const program = new Command('esygen')
    .description('Turns Entire System Server view pages and SMF record layouts into typed TypeScript modules.')
    .version(version)
    .configureOutput({ writeOut: (text) => output.stdout.write(text), writeErr: (text) => output.stderr.write(text) })
    .enablePositionalOptions()
    .hook('preSubcommand', (root, command) => {
      if (Object.keys(root.opts()).length > 0) root.error(`error: put the options after "${command.name()}"`);
    })
    .exitOverride();

  addPageOptions(program)
    .option('--out <dir>', 'the folder for the modules (default: generated)')
    .option('--docs <dir>', 'also write a Markdown reference page for each view and layout')
    .option('--check', 'write nothing, and fail if the output is not current')
    .addOption(new Option('--watch', 'generate again whenever something changes').conflicts('check'))
    .action(async (pages: string[], { watch, check, ...flags }: Flags & { watch?: true; check?: true }) => {
      await refuseMisspeltCommand(program, pages, cwd);
      const options = toOptions(pages, flags, cwd);
      await finish(watch ? runWatch(options, print) : runGenerate(options, check, print));
    });

  addPageOptions(program.command('model'))
    .description('print what the pages say, as JSON')
    .action((pages: string[], flags: Flags) => finish(runModel(toOptions(pages, flags, cwd), print)));

  addCommonOptions(program.command('explain'))
    .description('show what each sentence of a page became, and which calls take each field')
    .argument('<view>', "the view's name")
    .argument('[field]', 'explain only this field')
    .option('--pages <pages...>', 'files, folders or globs (default: those of the settings)')
    .action((view: string, field: string | undefined, flags: Options) =>
      finish(runExplain(view, field, { ...flags, cwd }, print)),
    );

  addCommonOptions(program.command('diff'))
    .description('list what changed between two editions, and fail if that can break a caller')
    .argument('<old>', 'a page, a DDM, a folder, a glob, or a .json file from "esygen model"')
    .argument('<new>', 'the same')
    .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json']).default('text'))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .action((old: string, now: string, flags: Flags & { format: string }) =>
      finish(runDiff(old, now, { ...flags, cwd }, print)),
    );

  program
    .command('init')
    .description('write a starter page, errata and settings')
    .option('--config <file>', 'the file for the settings (default: esygen.config.json)')
    .action(({ config }: Flags) => finish(runInit(cwd, config, print)));

  return program;
}

function toOptions(pages: string[], flags: Flags, cwd: string): Options {
  return { ...flags, cwd, pages: pages.length > 0 ? pages : undefined };
}

/** `earlier` is `false` after `--no-errata`. */
function collectErrata(file: string, earlier: string[] | false | undefined): string[] {
  return Array.isArray(earlier) ? [...earlier, file] : [file];
}

function addCommonOptions(command: Command): Command {
  return command
    .option('--config <file>', 'a JSON file of settings (default: esygen.config.json)')
    .option('--errata <file>', 'corrections to the pages (default: errata.json in a folder given)', collectErrata)
    .option('--no-errata', 'take the pages as they are')
    .option('--built-in-errata', 'first apply our errata for the seven views')
    .option('--no-built-in-errata', "apply only the project's errata")
    .addHelpText(
      'after',
      '\nWithout --errata, the errata.json beside each page is used too.\nRepeat --errata to use several files, in order.',
    );
}

function addPageOptions(command: Command): Command {
  return addCommonOptions(command)
    .argument('[pages...]', 'files, folders or globs (default: spec)')
    .option('--strict', 'fail on warnings too');
}

/** Ends with a suggestion if the first of the pages is rather a misspelt command. */
async function refuseMisspeltCommand(root: Command, [first]: readonly string[], cwd: string): Promise<void> {
  if (first === undefined) return;
  const { explainMisspeltCommand } = await import('./project/misspelt-command.js');
  const commands = root.commands.map((command) => command.name());
  const message = explainMisspeltCommand(first, commands, cwd);
  if (message !== undefined) root.error(`error: ${message}`);
}
