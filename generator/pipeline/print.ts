// What the command prints.
import { counted, printable } from '../../runtime/core/wording.js';
import { formatDiagnostic, type Diagnostic } from '../read/diagnostic.js';
import type { Difference } from '../views/diff/difference.js';
import type { GenerateResult } from './generate.js';
import { displayPath } from '../project/display-path.js';
import { RECORDS_FOLDER, type Change } from '../output/plan.js';

/** A file with more changed lines than this gets no patch, which would take too long to find. */
const MAX_PATCH_EDITS = 2000;

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  process.stderr.write(diagnostics.map((it) => `${formatDiagnostic(it)}\n`).join(''));
}

let hasHinted = false;

/** Prints a hint once, however many runs a watch makes. */
export function printHint(hint: string | undefined): void {
  if (hint === undefined || hasHinted) return;
  hasHinted = true;
  console.error(`hint: ${hint}`);
}

export function printRun({ ok, files, changes, diagnostics, hint }: GenerateResult): void {
  printDiagnostics(diagnostics);
  printHint(hint);
  if (!ok) return;
  const deleted = changes.filter(({ after }) => after === undefined);
  for (const { path } of deleted) {
    printLines([`Deleted ${displayPath(path, process.cwd())}, which has no page in this run.`]);
  }
  const writtenCount = changes.length - deleted.length;
  const outcome = writtenCount > 0 ? `${counted(writtenCount, 'file')} written` : 'up to date';
  console.log(`${countModules(files)}, ${outcome}.`);
}

/** `7 views`, or `7 views and 12 record layouts`. */
function countModules(files: GenerateResult['files']): string {
  const modules = files.filter(({ name }) => !/(?:^|\/)index\.ts$/.test(name));
  const layouts = modules.filter(({ name }) => name.startsWith(`${RECORDS_FOLDER}/`)).length;
  const views = modules.length - layouts;
  const counts = [views > 0 && counted(views, 'view'), layouts > 0 && counted(layouts, 'record layout')];
  return counts.filter(Boolean).join(' and ');
}

/** Prints a patch for each file that is out of date. A missing or surplus file gets only its diagnostic. */
export async function printPatches(changes: readonly Change[]): Promise<void> {
  for (const { path, before, after } of changes) {
    if (before === undefined || after === undefined) continue;
    const { createTwoFilesPatch, FILE_HEADERS_ONLY } = await import('diff');
    const name = displayPath(path, process.cwd());
    const patch = createTwoFilesPatch(name, name, before, after, undefined, undefined, {
      context: 3,
      maxEditLength: MAX_PATCH_EDITS,
      headerOptions: FILE_HEADERS_ONLY,
    });
    const text = patch ?? `${name} differs too much to show.`;
    printLines(text.trimEnd().split('\n'));
  }
}

export function printDifferences(differences: readonly Difference[]): void {
  const breakingCount = differences.filter(({ breaking }) => breaking).length;
  const summary =
    differences.length > 0 ? `${counted(differences.length, 'change')}, ${breakingCount} breaking.` : 'No changes.';
  printLines([...differences.map(formatDifference), summary]);
}

function formatDifference({ view, target, change, breaking }: Difference): string {
  const label = breaking ? 'breaking' : '        ';
  const subject = `${view} ${target}`.trim();
  return `${label} ${subject}: ${change}`;
}

export function printJson(value: object): void {
  printLines(JSON.stringify(value, null, 2).split('\n'));
}

/** Prints lines with their control characters escaped, since page text must not drive the terminal. */
export function printLines(lines: readonly string[]): void {
  console.log(lines.map(printable).join('\n'));
}
