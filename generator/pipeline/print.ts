// What the command prints.
import { counted, printable } from '../../runtime/core/wording.js';
import { formatDiagnostic, type Diagnostic } from '../read/diagnostic.js';
import type { Difference } from '../views/diff/difference.js';
import type { GenerateResult } from './generate.js';
import { explainStrictFailure } from './strict-failure.js';
import { displayPath } from '../project/display-path.js';
import { RECORDS_FOLDER, type Change } from '../output/plan.js';

/** A file with more changed lines than this gets no patch, which would take too long to find. */
const MAX_PATCH_EDITS = 2000;

/** Where the command writes. */
export type Output = Record<'stdout' | 'stderr', { write(text: string): unknown }>;

/** Prints for one start of the command. Paths are shown as seen from `cwd`. */
export class Terminal {
  readonly #output: Output;
  readonly #cwd: string;
  #hasHinted = false;

  constructor(output: Output, cwd: string) {
    this.#output = output;
    this.#cwd = cwd;
  }

  error(message: string): void {
    this.#output.stderr.write(`error: ${printable(message)}\n`);
  }

  diagnostics(diagnostics: readonly Diagnostic[]): void {
    this.#output.stderr.write(diagnostics.map((it) => `${formatDiagnostic(it)}\n`).join(''));
  }

  /** Prints a hint once, however many runs a watch makes. */
  hint(hint: string | undefined): void {
    if (hint === undefined || this.#hasHinted) return;
    this.#hasHinted = true;
    this.#output.stderr.write(`hint: ${hint}\n`);
  }

  /** Ends a run that failed on warnings alone with the reason. */
  strictFailure(ok: boolean, diagnostics: readonly Diagnostic[]): void {
    const reason = explainStrictFailure(ok, diagnostics);
    if (reason !== undefined) this.error(reason);
  }

  run({ ok, files, changes, diagnostics, hint }: GenerateResult): void {
    this.diagnostics(diagnostics);
    this.hint(hint);
    this.strictFailure(ok, diagnostics);
    if (!ok) return;
    const deleted = changes.filter(({ after }) => after === undefined);
    for (const { path } of deleted) {
      this.lines([`Deleted ${displayPath(path, this.#cwd)}, which has no page in this run.`]);
    }
    const writtenCount = changes.length - deleted.length;
    const outcome = writtenCount > 0 ? `${counted(writtenCount, 'file')} written` : 'up to date';
    this.lines([`${countModules(files)}, ${outcome}.`]);
  }

  /** Prints a patch for each file that is out of date. A missing or surplus file gets only its diagnostic. */
  async patches(changes: readonly Change[]): Promise<void> {
    for (const { path, before, after } of changes) {
      if (before === undefined || after === undefined) continue;
      const { createTwoFilesPatch, FILE_HEADERS_ONLY } = await import('diff');
      const name = displayPath(path, this.#cwd);
      const patch = createTwoFilesPatch(name, name, before, after, undefined, undefined, {
        context: 3,
        maxEditLength: MAX_PATCH_EDITS,
        headerOptions: FILE_HEADERS_ONLY,
      });
      const text = patch ?? `${name} differs too much to show.`;
      this.lines(text.trimEnd().split('\n'));
    }
  }

  differences(differences: readonly Difference[]): void {
    const breakingCount = differences.filter(({ breaking }) => breaking).length;
    const summary =
      differences.length > 0 ? `${counted(differences.length, 'change')}, ${breakingCount} breaking.` : 'No changes.';
    this.lines([...differences.map(formatDifference), summary]);
  }

  json(value: object): void {
    this.lines(JSON.stringify(value, null, 2).split('\n'));
  }

  /** Prints lines with their control characters escaped, since page text must not drive the terminal. */
  lines(lines: readonly string[]): void {
    this.#output.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
  }
}

/** `7 views`, or `7 views and 12 record layouts`. */
function countModules(files: GenerateResult['files']): string {
  const modules = files.filter(({ name }) => !/(?:^|\/)index\.ts$/.test(name));
  const layouts = modules.filter(({ name }) => name.startsWith(`${RECORDS_FOLDER}/`)).length;
  const views = modules.length - layouts;
  const counts = [views > 0 && counted(views, 'view'), layouts > 0 && counted(layouts, 'record layout')];
  return counts.filter(Boolean).join(' and ');
}

function formatDifference({ view, target, change, breaking }: Difference): string {
  const label = breaking ? 'breaking' : '        ';
  const subject = `${view} ${target}`.trim();
  return `${label} ${subject}: ${change}`;
}
