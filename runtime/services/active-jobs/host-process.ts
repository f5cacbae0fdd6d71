/** A process of the host. What the host does not tell is absent. */
export interface HostProcess {
  pid: number;
  parent: number;
  command: string;
  state: 'running' | 'sleeping' | 'idle' | 'stopped' | 'ended' | 'unknown';
  hasTerminal: boolean;
  /** From 0 to 255; higher is more favoured. */
  priority?: number | undefined;
  cpuSeconds?: number | undefined;
  cpuLimitSeconds?: number | undefined;
  residentKilobytes?: number | undefined;
  virtualKilobytes?: number | undefined;
  ioCalls?: number | undefined;
  owner?: string | undefined;
}

/** What a scan has to read. It may skip the rest, in order to be faster. */
export interface ScanNeeds {
  /** Whether the process with this id is wanted. */
  pid: (pid: number) => boolean;
  /** Whether the resident memory or the owner is needed. */
  status: boolean;
  /** Whether the number of I/O calls is needed. */
  io: boolean;
  /** Whether the limit on processor time is needed. */
  limits: boolean;
}

/** The letters that kinds of Unix have for the states. */
export const STATES: Partial<Record<string, HostProcess['state']>> = {
  R: 'running',
  O: 'running',
  D: 'running',
  U: 'running',
  S: 'sleeping',
  I: 'sleeping',
  W: 'sleeping',
  T: 'stopped',
  t: 'stopped',
  Z: 'ended',
};
