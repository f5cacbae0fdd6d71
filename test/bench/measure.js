import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Runs the contenders in turn, round after round, so that a slow moment hits them alike. Each gives a number. */
export async function sideBySide(rounds, contenders) {
  const samples = Object.keys(contenders).map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of Object.values(contenders).entries()) samples[index].push(await measure());
  }
  return Object.fromEntries(Object.keys(contenders).map((name, index) => [name, median(samples[index])]));
}

export const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export function report(label, value, unit, { atLeast, atMost, detail = '' } = {}) {
  const target =
    atLeast !== undefined ? `at least ${figure(atLeast)}` : atMost !== undefined && `at most ${figure(atMost)}`;
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const verdict = target ? `${met ? 'met' : 'MISSED'}: ${target}` : '';
  console.log(
    `  ${label.padEnd(58)} ${`${figure(value)} ${unit}`.padEnd(20)} ${verdict.padEnd(24)} ${detail}`.trimEnd(),
  );
}

export async function inScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'esy-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
