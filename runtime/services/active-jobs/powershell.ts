// Reads processes from PowerShell, on Windows. It tells no state, terminal or owner.
import type { HostProcess } from './host-process.js';

const SCRIPT = [
  '[Console]::OutputEncoding = [Text.Encoding]::UTF8;',
  'Get-CimInstance Win32_Process | ForEach-Object {',
  "($_.ProcessId, $_.ParentProcessId, $_.WorkingSetSize, $_.PageFileUsage, $_.Name) -join ','",
  '}',
].join(' ');

const ROW = /^\uFEFF?(\d+),(\d*),(\d*),(\d*),(.*)$/gm;

export const POWERSHELL_ARGUMENTS = ['-NoProfile', '-NonInteractive', '-Command', SCRIPT];

export function parsePowerShell(output: string): HostProcess[] {
  return Array.from(output.matchAll(ROW), ([, pid, parent, residentBytes, virtualKilobytes, command = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
    state: 'unknown',
    hasTerminal: false,
    residentKilobytes: Math.round(Number(residentBytes) / 1024),
    virtualKilobytes: Number(virtualKilobytes),
  }));
}
