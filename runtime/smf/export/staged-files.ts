// Files that get their names only when all of them are whole.
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { syncPath } from '../../files/replace.js';
import { CliError } from '../../cli/cli-error.js';
import { clearProgress } from '../../cli/smf/progress.js';

export type Write = (data: Uint8Array) => void;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface StagedFile {
  path: string;
  /** Where it is written. The name is hidden, and has no extension that a reader would take. */
  temporary: string;
  descriptor: number;
}

export class StagedFiles {
  readonly #folder: string;
  readonly #files: StagedFile[] = [];

  constructor(folder: string) {
    this.#folder = folder;
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new CliError(`${folder} is a file. Give --export a folder.`);
    }
    mkdirSync(folder, { recursive: true });
    for (const signal of SIGNALS) process.on(signal, this.#endBySignal);
  }

  create(name: string): Write {
    const path = join(this.#folder, name);
    // This would stop the renaming halfway.
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
      throw new CliError(`${path} is a folder. Move it away.`);
    const temporary = join(this.#folder, `.${name}.${process.pid}.tmp`);
    const descriptor = openSync(temporary, 'wx');
    this.#files.push({ path, temporary, descriptor });
    return (data) => writeFileSync(descriptor, data);
  }

  /** Syncs all files before it renames the first, so that a power cut leaves no part of one under its name. */
  async commit(): Promise<void> {
    for (const { descriptor } of this.#files) fsyncSync(descriptor);
    for (const { temporary, path } of this.#files) renameSync(temporary, path);
    await syncPath(this.#folder);
  }

  /** Removes whatever was not committed. */
  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.#endBySignal);
    for (const { temporary, descriptor } of this.#files.splice(0)) {
      closeSync(descriptor);
      rmSync(temporary, { force: true });
    }
  }

  readonly #endBySignal = (signal: NodeJS.Signals): void => {
    this.close();
    clearProgress();
    process.kill(process.pid, signal);
  };
}
