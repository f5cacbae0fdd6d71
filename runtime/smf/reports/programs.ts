// The report `programs`.
import type { Report } from './report.js';
import { workReport } from './steps.js';
import type { Work } from './work.js';

interface ProgramUse {
  program: string;
  steps: number;
  failedSteps: number;
  cpuHundredths: number;
}

export function programsReport(): Report<ProgramUse> {
  const steps = workReport('step');
  return {
    visitors: steps.visitors,
    columns: [
      { name: 'program', type: 'text', read: (use) => use.program },
      { name: 'steps', type: 'int64', read: (use) => use.steps },
      { name: 'cpuSeconds', type: 'seconds', read: (use) => use.cpuHundredths / 100 },
      { name: 'failedSteps', type: 'int64', read: (use) => use.failedSteps },
    ],
    chart: {
      noun: 'program',
      rankedBy: 'CPU time',
      columnNames: ['program', 'steps', 'failedSteps', 'cpuSeconds'],
      size: (use) => use.cpuHundredths,
    },
    finish() {
      const { rows, notes } = steps.finish();
      return { rows: sumByProgram(rows), notes };
    },
  };
}

function sumByProgram(steps: readonly Work[]): ProgramUse[] {
  const byProgram = new Map<string, ProgramUse>();
  for (const { program = '', cpuSeconds = 0, hasFailed } of steps) {
    const use = byProgram.get(program) ?? { program, steps: 0, failedSteps: 0, cpuHundredths: 0 };
    byProgram.set(program, use);
    use.steps++;
    use.cpuHundredths += Math.round(cpuSeconds * 100);
    if (hasFailed) use.failedSteps++;
  }
  return [...byProgram.values()].sort((a, b) => b.cpuHundredths - a.cpuHundredths || (a.program < b.program ? -1 : 1));
}
