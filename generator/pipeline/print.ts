// What the command prints.
import { counted, printable } from '../../runtime/core/wording.js';
import { formatDiagnostic, type Diagnostic } from '../read/diagnostic.js';
import type { DiffResult } from './diff.js';
import type { GenerateResult } from './generate.js';
import { displayPath } from '../project/display-path.js';
import type { Change } from '../output/plan.js';

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  process.stderr.write(diagnostics.map((it) => `${formatDiagnostic(it)}\n`).join(''));
}

export function printRun({ ok, files, changes, diagnostics }: GenerateResult): void {
  printDiagnostics(diagnostics);
  if (!ok) return;
  const deleted = changes.filter(({ after }) => after === undefined);
  for (const { path } of deleted)
    console.log(printable(`Deleted ${displayPath(path, process.cwd())}, which has no page in this run.`));
  const written = changes.length - deleted.length;
  console.log(
    `${counted(files.length - 1, 'view')}, ${written > 0 ? `${counted(written, 'file')} written` : 'up to date'}.`,
  );
}

/** A diff of each file that is out of date. Those that are missing or surplus have their diagnostics. */
export async function printPatches(changes: readonly Change[]): Promise<void> {
  for (const { path, before, after } of changes) {
    if (before === undefined || after === undefined) continue;
    const { createTwoFilesPatch, FILE_HEADERS_ONLY } = await import('diff');
    const name = displayPath(path, process.cwd());
    const patch = createTwoFilesPatch(name, name, before, after, undefined, undefined, {
      context: 3,
      maxEditLength: 2000,
      headerOptions: FILE_HEADERS_ONLY,
    });
    console.log((patch ?? `${name} differs too much to show.`).trimEnd().split('\n').map(printable).join('\n'));
  }
}

export function printDifferences({ changes, breaking }: DiffResult, asJson: boolean): void {
  const lines = asJson
    ? JSON.stringify({ breaking, changes }, null, 2).split('\n')
    : [
        ...changes.map(
          (it) => `${it.breaking ? 'breaking' : '        '} ${`${it.view} ${it.target}`.trim()}: ${it.change}`,
        ),
        changes.length > 0
          ? `${counted(changes.length, 'change')}, ${changes.filter((it) => it.breaking).length} breaking.`
          : 'No changes.',
      ];
  console.log(lines.map(printable).join('\n'));
}
