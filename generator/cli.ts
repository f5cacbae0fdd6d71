#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { counted } from '../runtime/core/wording.js';
import { formatDiagnostic, type Diagnostic } from './diagnostic.js';
import { PACKAGE_ROOT } from './package-root.js';
import type { Options } from './settings.js';

interface Flags {
  out?: string;
  errata?: string | false;
  strict?: true;
  check?: true;
}

function report(diagnostics: readonly Diagnostic[]): void {
  process.stderr.write(diagnostics.map((it) => `${formatDiagnostic(it)}\n`).join(''));
}

function withPages(pages: string[], flags: Flags): Options {
  return { ...flags, pages: pages.length > 0 ? pages : undefined };
}

function readingPages(command: Command): Command {
  return command
    .argument('[pages...]', 'files, folders or globs (default: spec)')
    .option('--errata <file>', 'corrections to the pages (default: errata.json in a folder given)')
    .option('--no-errata', 'take the pages as they are')
    .option('--strict', 'fail on warnings too');
}

const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string };
const program = new Command('esygen')
  .description('Turns Entire System Server view pages into typed TypeScript modules.')
  .version(version)
  .enablePositionalOptions()
  .exitOverride();

readingPages(program)
  .option('--out <dir>', 'the folder for the modules (default: generated)')
  .option('--check', 'write nothing, and fail if the output is not current')
  .action(async (pages: string[], flags: Flags) => {
    const { generate } = await import('./generate.js');
    const { ok, files, changes, diagnostics } = await generate(withPages(pages, flags));
    report(diagnostics);
    if (ok) console.log(`${counted(files.length - 1, 'view')}, ${counted(changes.length, 'file')} changed.`);
    process.exitCode = ok ? 0 : 1;
  });

readingPages(program.command('model'))
  .description('print what the pages say, as JSON')
  .action(async (pages: string[], flags: Flags) => {
    const { readModel } = await import('./read-model.js');
    const { ok, model, diagnostics } = await readModel(withPages(pages, flags));
    report(diagnostics);
    if (ok) console.log(JSON.stringify(model, null, 2));
    process.exitCode = ok ? 0 : 1;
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
