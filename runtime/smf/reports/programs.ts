// The report `programs`.
import type { Report } from './report.js';
import { workReport } from './steps.js';
import { sumOfSeconds } from './times.js';
import type { Work } from './work.js';

/** A program, with the totals of its steps. */
export interface ProgramRow {
  program: string;
  steps: number;
  cpuSeconds: number;
  failedSteps: number;
  /** Time on zIIP processors, which only type 30 tells. */
  ziipSeconds: number | null;
}

export function programsReport(): Report<ProgramRow> {
  const steps = workReport('step');
  return {
    visitors: steps.visitors,
    needs: steps.needs,
    columns: [
      { name: 'program', type: 'text', read: (use) => use.program },
      { name: 'steps', type: 'int64', read: (use) => use.steps },
      { name: 'cpuSeconds', type: 'seconds', read: (use) => use.cpuSeconds },
      { name: 'failedSteps', type: 'int64', read: (use) => use.failedSteps },
      { name: 'ziipSeconds', type: 'seconds', read: (use) => use.ziipSeconds ?? undefined },
    ],
    chart: {
      noun: 'program',
      rankedBy: 'CPU time',
      columnNames: ['program', 'steps', 'failedSteps', 'cpuSeconds', 'ziipSeconds'],
      rareNames: ['ziipSeconds'],
      size: (use) => Math.round(use.cpuSeconds * 100),
    },
    finish() {
      const { rows, notes } = steps.finish();
      return { rows: sumByProgram(rows), notes };
    },
  };
}

function sumByProgram(steps: readonly Work[]): ProgramRow[] {
  const byProgram = new Map<string, ProgramRow>();
  for (const { program = '', cpuSeconds = 0, ziipSeconds, hasFailed } of steps) {
    const use = byProgram.get(program) ?? { program, steps: 0, cpuSeconds: 0, failedSteps: 0, ziipSeconds: null };
    byProgram.set(program, use);
    use.steps++;
    use.cpuSeconds = sumOfSeconds([use.cpuSeconds, cpuSeconds]) ?? 0;
    use.ziipSeconds = sumOfSeconds([use.ziipSeconds ?? undefined, ziipSeconds]) ?? null;
    if (hasFailed) use.failedSteps++;
  }
  return [...byProgram.values()].sort((a, b) => b.cpuSeconds - a.cpuSeconds || (a.program < b.program ? -1 : 1));
}
