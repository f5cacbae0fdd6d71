// Adds up the work that has interval records but no record of its end, and so no row.
import { counted } from '../../core/wording.js';
import { sumOfSeconds } from './times.js';
import { runOf, type Work, type WorkKind } from './work.js';

type Times = Pick<Work, 'cpuSeconds' | 'ziipSeconds'>;

interface Running {
  /** The key that its end has in a record of type 4 or 5, which tells less. */
  olderKey: string;
  /** Overlapping dumps hold the very same interval, which counts once. */
  intervals: Map<string, Times>;
}

export class Intervals {
  readonly #kind: WorkKind;
  readonly #byKey = new Map<string, Running>();

  constructor(kind: WorkKind) {
    this.#kind = kind;
  }

  /** A record that is cumulative has the times since the start, so only the greatest counts. */
  add(work: Work, isCumulative: boolean): void {
    const { end, cpuSeconds = 0, ziipSeconds } = work;
    const key = this.#keyOf(work);
    let running = this.#byKey.get(key);
    running ??= { olderKey: this.#keyOf({ ...work, jobId: undefined, substep: undefined }), intervals: new Map() };
    this.#byKey.set(key, running);
    const interval = isCumulative ? 'all' : [end, cpuSeconds].join();
    const known = running.intervals.get(interval)?.cpuSeconds ?? 0;
    if (cpuSeconds >= known) running.intervals.set(interval, { cpuSeconds, ziipSeconds });
  }

  describeAllBut(ended: readonly Work[]): string[] {
    if (this.#byKey.size === 0) return [];
    const endedKeys = new Set(ended.map((work) => this.#keyOf(work)));
    const running = [...this.#byKey].filter(([key, { olderKey }]) => !endedKeys.has(key) && !endedKeys.has(olderKey));
    if (running.length === 0) return [];
    const times = running.flatMap(([, { intervals }]) => [...intervals.values()]);
    const cpu = sumOfSeconds(times.map(({ cpuSeconds }) => cpuSeconds)) ?? 0;
    const ziip = sumOfSeconds(times.map(({ ziipSeconds }) => ziipSeconds));
    const work = `${counted(running.length, this.#kind)} still running or with no end record`;
    return [`Left out ${work}: interval records show ${cpu} s of CPU time${ziip ? `, and ${ziip} s on zIIPs` : ''}.`];
  }

  #keyOf(work: Work): string {
    const step = this.#kind === 'step' ? [work.stepNumber, work.substep] : [];
    return [runOf(work), work.jobId, ...step].join('\n');
  }
}
