#!/usr/bin/env node
// The command `esygen`. Each action imports its code when it runs, so that none pays for loading the others.
import { readFileSync } from 'node:fs';
import nodeModule from 'node:module';
import { join } from 'node:path';
import type * as commander from 'commander';
import type { Options } from './project/settings.js';

// Node 22 and later can keep compiled code between runs. The imports follow as calls, because a static import would be
// compiled before the cache is on.
try {
  (nodeModule as { enableCompileCache?: () => unknown }).enableCompileCache?.();
} catch {
  // Without the cache, the start is only slower.
}

const { Command, CommanderError, Option } = await import('commander');
const { printable } = await import('../runtime/core/wording.js');
const { PACKAGE_ROOT } = await import('./project/package-root.js');
const { printDiagnostics, printDifferences, printHint, printJson, printLines, printPatches, printRun } =
  await import('./pipeline/print.js');

type Command = commander.Command;
type Flags = Pick<Options, 'out' | 'errata' | 'builtInErrata' | 'docs' | 'strict'>;

function toOptions(pages: string[], flags: Flags): Options {
  return { ...flags, pages: pages.length > 0 ? pages : undefined };
}

/** `earlier` is `false` after `--no-errata`. */
function collectErrata(file: string, earlier: string[] | false | undefined): string[] {
  return Array.isArray(earlier) ? [...earlier, file] : [file];
}

function addErrataOptions(command: Command): Command {
  return command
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
  return addErrataOptions(command)
    .argument('[pages...]', 'files, folders or globs (default: spec)')
    .option('--strict', 'fail on warnings too');
}

async function runGenerate(options: Options, check: boolean | undefined): Promise<void> {
  const { generate } = await import('./pipeline/generate.js');
  const result = await generate({ ...options, check });
  printRun(result);
  if (check) await printPatches(result.changes);
  process.exitCode = result.ok ? 0 : 1;
}

async function runWatch(options: Options): Promise<void> {
  const { watch } = await import('./pipeline/watch.js');
  // Starting with no cache loads and warms the parser and the emitter, so that the first edit is as quick as the rest.
  const watcher = await watch({ ...options, cache: false }, printRun);
  console.log('Watching for changes.');
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void watcher.close());
}

async function runModel(options: Options): Promise<void> {
  const { readModel } = await import('./pipeline/read-model.js');
  const { ok, model, diagnostics, hint } = await readModel(options);
  printDiagnostics(diagnostics);
  printHint(hint);
  if (ok) printJson(model);
  process.exitCode = ok ? 0 : 1;
}

async function runDiff(
  old: string,
  now: string,
  { errata, builtInErrata, format }: Flags & { format: string },
): Promise<void> {
  const { diff } = await import('./pipeline/diff.js');
  const result = await diff(old, now, { errata, builtInErrata });
  printDiagnostics(result.diagnostics);
  printHint(result.hint);
  const { ok, breaking, changes } = result;
  if (ok && format === 'json') printJson({ breaking, changes });
  else if (ok) printDifferences(changes);
  process.exitCode = ok && !breaking ? 0 : 1;
}

async function runExplain(view: string, field: string | undefined, options: Options): Promise<void> {
  const { explain } = await import('./pipeline/explain.js');
  const { lines, diagnostics, problem, hint } = await explain(view, field, options);
  if (lines.length > 0) printLines(lines);
  printDiagnostics(diagnostics);
  printHint(hint);
  if (problem !== undefined) console.error(`error: ${printable(problem)}`);
  const hasErrors = diagnostics.some(({ severity }) => severity === 'error');
  process.exitCode = lines.length > 0 && !hasErrors ? 0 : 1;
}

async function runInit(): Promise<void> {
  const { init } = await import('./pipeline/init.js');
  const { ok, lines, diagnostics } = await init(process.cwd());
  for (const line of lines) console.log(printable(line));
  printDiagnostics(diagnostics);
  process.exitCode = ok ? 0 : 1;
}

/** Ends with a suggestion if the first of the pages is rather a misspelt command. */
async function refuseMisspeltCommand(root: Command, [first]: readonly string[]): Promise<void> {
  if (first === undefined) return;
  const { explainMisspeltCommand } = await import('./project/misspelt-command.js');
  const commands = root.commands.map((command) => command.name());
  const message = explainMisspeltCommand(first, commands);
  if (message !== undefined) root.error(`error: ${message}`);
}

const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string };
const program = new Command('esygen')
  .description('Turns Entire System Server view pages and SMF record layouts into typed TypeScript modules.')
  .version(version)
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
    await refuseMisspeltCommand(program, pages);
    const options = toOptions(pages, flags);
    if (watch) await runWatch(options);
    else await runGenerate(options, check);
  });

addPageOptions(program.command('model'))
  .description('print what the pages say, as JSON')
  .action((pages: string[], flags: Flags) => runModel(toOptions(pages, flags)));

addErrataOptions(program.command('explain'))
  .description('show what each sentence of a page became, and which calls take each field')
  .argument('<view>', "the view's name")
  .argument('[field]', 'explain only this field')
  .option('--pages <pages...>', 'files, folders or globs (default: those of the settings)')
  .action(runExplain);

addErrataOptions(program.command('diff'))
  .description('list what changed between two editions, and fail if that can break a caller')
  .argument('<old>', 'a page, a DDM, a folder, a glob, or a .json file from "esygen model"')
  .argument('<new>', 'the same')
  .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json']).default('text'))
  .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
  .action(runDiff);

program.command('init').description('write a starter page, errata and settings').action(runInit);

// A reader that stops early, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = 1;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  // Commander has printed its message. Wrong usage exits with 2, and --help and --version with 0.
  process.exitCode = error.exitCode === 0 ? 0 : 2;
}
