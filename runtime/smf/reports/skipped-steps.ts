// The record of a job whose last step was skipped does not say how the job went. Its steps do.
import { getOrInsert } from '../../core/maps.js';
import { counted } from '../../core/wording.js';
import { FLUSH } from './completion.js';
import { runOf, type Work } from './work.js';

type Outcome = Pick<Work, 'jobId' | 'completion' | 'hasFailed'> & { stepNumber: number };

export class StepOutcomes {
  readonly #byRun = new Map<string, Outcome[]>();

  add(step: Work): void {
    const { jobId, completion, hasFailed, stepNumber = 0 } = step;
    getOrInsert(this.#byRun, runOf(step), () => []).push({ jobId, completion, hasFailed, stepNumber });
  }

  /** Sets `hasFailed` of the jobs whose last step was skipped, and gives a note if it cannot tell for some. */
  judge(jobs: readonly Work[]): string[] {
    let unknown = 0;
    for (const job of jobs.filter(({ hasFailed }) => hasFailed === false)) {
      const steps = this.#stepsOf(job);
      if (job.completion !== FLUSH && steps.at(-1)?.completion !== FLUSH) continue;
      job.hasFailed = judgeBySteps(job, steps);
      if (job.hasFailed === undefined) unknown++;
    }
    if (unknown === 0) return [];
    const cause = 'the last step was skipped, and the records of some steps are missing';
    return [`Cannot tell whether ${counted(unknown, 'job')} failed: ${cause}.`];
  }

  /** Types 4 and 5 have no job id. */
  #stepsOf(job: Work): Outcome[] {
    const ofRun = this.#byRun.get(runOf(job)) ?? [];
    const steps = ofRun.filter(({ jobId }) => !jobId || !job.jobId || jobId === job.jobId);
    return steps.sort((a, b) => a.stepNumber - b.stepNumber);
  }
}

/** A job has failed if one of its steps did, or if none ran. */
function judgeBySteps(job: Work, steps: readonly Outcome[]): boolean | undefined {
  if (steps.some(({ hasFailed }) => hasFailed)) return true;
  const noneRan = steps.every(({ completion }) => completion === FLUSH);
  const numbers = new Set(steps.map(({ stepNumber }) => stepNumber));
  const last = steps.at(-1);
  const hasAllSteps = last?.completion === FLUSH && numbers.size >= Math.max(last.stepNumber, job.lastStep ?? 0);
  if (hasAllSteps) return noneRan;
  return noneRan && job.cpuSeconds === 0 ? true : undefined;
}
