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

/** What a scan may skip in order to be faster. */
export interface Interest {
  pid: (pid: number) => boolean;
  /** Resident memory or the owner. */
  status: boolean;
  io: boolean;
  limits: boolean;
}
