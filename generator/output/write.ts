// The last stage, and the only one that writes.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Change } from './plan.js';

/** Writes all new texts aside before it replaces any file, so that a full disk leaves the last good output. */
export function writeChanges(changes: readonly Change[]): void {
  const aside = (path: string): string => join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  const begun: string[] = [];
  try {
    for (const { path, after } of changes) {
      if (after === undefined) continue;
      mkdirSync(dirname(path), { recursive: true });
      begun.push(path);
      writeFileSync(aside(path), after);
    }
    for (const path of begun) renameSync(aside(path), path);
  } catch (error) {
    for (const path of begun) rmSync(aside(path), { force: true });
    throw error;
  }
  for (const { path, after } of changes) if (after === undefined) rmSync(path, { force: true });
}
