// Writes and deletes the output files. No other module changes the output folders.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Change } from './plan.js';

/** Writes all new texts to temporary files first, so that a full disk leaves the last good output. */
export function writeChanges(changes: readonly Change[]): void {
  const staged: string[] = [];
  try {
    for (const { path, after } of changes) {
      if (after === undefined) continue;
      mkdirSync(dirname(path), { recursive: true });
      staged.push(path);
      writeFileSync(temporaryPath(path), after);
    }
    for (const path of staged) renameSync(temporaryPath(path), path);
  } catch (error) {
    for (const path of staged) rmSync(temporaryPath(path), { force: true });
    throw error;
  }
  for (const { path, after } of changes) {
    if (after === undefined) rmSync(path, { force: true });
  }
}

function temporaryPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
}
