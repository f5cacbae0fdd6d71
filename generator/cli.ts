#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { printable } from '../runtime/core/wording.js';
import { PACKAGE_ROOT } from './project/package-root.js';
import { printDiagnostics, printDifferences, printPatches, printRun } from './pipeline/print.js';
import type { Options } from './project/settings.js';

type Flags = Pick<Options, 'out' | 'errata' | 'docs' | 'strict'>;

function withPages(pages: string[], flags: Flags): Options {
  return { ...flags, pages: pages.length > 0 ? pages : undefined };
}

function withErrata(command: Command): Command {
  return command
    .option('--errata <file>', 'corrections to the pages (default: errata.json in a folder given)')
    .option('--no-errata', 'take the pages as they are');
}

function readingPages(command: Command): Command {
  return withErrata(command)
    .argument('[pages...]', 'files, folders or globs (default: spec)')
    .option('--strict', 'fail on warnings too');
}

const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string };
const program = new Command('esygen')
  .description('Turns Entire System Server view pages into typed TypeScript modules.')
  .version(version)
  .enablePositionalOptions()
  .hook('preSubcommand', (root, command) => {
    if (Object.keys(root.opts()).length > 0) root.error(`error: put the options after "${command.name()}"`);
  })
  .exitOverride();

readingPages(program)
  .option('--out <dir>', 'the folder for the modules (default: generated)')
  .option('--docs <dir>', 'also write a Markdown reference page for each view')
  .option('--check', 'write nothing, and fail if the output is not current')
  .addOption(new Option('--watch', 'generate again whenever something changes').conflicts('check'))
  .action(async (pages: string[], { watch, check, ...flags }: Flags & { watch?: true; check?: true }) => {
    if (watch) {
      // Starting with no cache loads and warms the compiler, so that the first edit is as quick as the rest.
      const watcher = await (
        await import('./pipeline/watch.js')
      ).watch({ ...withPages(pages, flags), cache: false }, printRun);
      console.log('Watching for changes.');
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void watcher.close());
      return;
    }
    const result = await (await import('./pipeline/generate.js')).generate({ ...withPages(pages, flags), check });
    printRun(result);
    if (check) await printPatches(result.changes);
    process.exitCode = result.ok ? 0 : 1;
  });

readingPages(program.command('model'))
  .description('print what the pages say, as JSON')
  .action(async (pages: string[], flags: Flags) => {
    const { ok, model, diagnostics } = await (
      await import('./pipeline/read-model.js')
    ).readModel(withPages(pages, flags));
    printDiagnostics(diagnostics);
    if (ok) console.log(JSON.stringify(model, null, 2).split('\n').map(printable).join('\n'));
    process.exitCode = ok ? 0 : 1;
  });

withErrata(program.command('diff'))
  .description('list what changed between two editions, and fail if that can break a caller')
  .argument('<old>', 'a page, a folder, a glob, or a .json file from "esygen model"')
  .argument('<new>', 'the same')
  .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json']).default('text'))
  .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
  .action(async (old: string, now: string, { errata, format }: Flags & { format: string }) => {
    const result = await (await import('./pipeline/diff.js')).diff(old, now, { errata });
    printDiagnostics(result.diagnostics);
    if (result.ok) printDifferences(result, format === 'json');
    process.exitCode = result.ok && !result.breaking ? 0 : 1;
  });

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = 1;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : 2;
}
