import { printable } from '../../runtime/core/wording.js';

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** Something that the user should know of. An error stops all output; so does a warning under `strict`. */
export interface Diagnostic extends Place {
  severity: 'error' | 'warning' | 'note';
  message: string;
}

export function diagnostic(
  severity: Diagnostic['severity'],
  { file, line, column }: Place,
  message: string,
): Diagnostic {
  return { file, line, column, severity, message };
}

/** The first line and column, for a diagnostic about a file as a whole. */
export function startOf(file: string): Place {
  return { file, line: 1, column: 1 };
}

/** `file:line:column severity message`, safe to print on a terminal. */
export function formatDiagnostic({ file, line, column, severity, message }: Diagnostic): string {
  return printable(`${file}:${line}:${column} ${severity} ${message}`);
}

/** Sorts diagnostics and drops duplicates, which arise when, for example, a faulty template fails on every page. */
export function inFileOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const distinct = new Map(diagnostics.map((it) => [formatDiagnostic(it), it]));
  return [...distinct.values()].sort((a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column);
}

/** Compares by code unit, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function hasFailed(diagnostics: readonly Diagnostic[], strict = false): boolean {
  return diagnostics.some(({ severity }) => severity === 'error' || (strict && severity === 'warning'));
}
