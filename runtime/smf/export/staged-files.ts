// Files that get their names only when all of them are whole.
import { closeSync, fstatSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { syncPath } from '../../files/replace.js';
import { ResourceError } from '../query/errors.js';

export interface StagedFile {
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
  }

  makeFolder(): void {
    const isFile = statSync(this.#folder, { throwIfNoEntry: false })?.isDirectory() === false;
    if (isFile) throw new ResourceError(`${this.#folder} is a file. Give --export a folder.`);
    mkdirSync(this.#folder, { recursive: true });
  }

  create(name: string): StagedFile {
    const path = join(this.#folder, name);
    // This would stop the renaming halfway.
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    if (isFolder) throw new ResourceError(`${path} is a folder. Move it away.`);
    const temporary = join(this.#folder, `.${name}.${process.pid}.tmp`);
    const file = { path, temporary, descriptor: openSync(temporary, 'wx') };
    this.#files.push(file);
    return file;
  }

  /** Syncs all files before it renames the first, so that a power cut leaves no part of one under its name. */
  async commit(): Promise<void> {
    for (const { temporary, descriptor } of this.#files) {
      // A writer that appends by name would have begun a deleted file anew.
      if (fstatSync(descriptor).nlink === 0) throw new ResourceError(`${temporary} was deleted. Export again.`);
      fsyncSync(descriptor);
    }
    for (const { temporary, path } of this.#files) renameSync(temporary, path);
    await syncPath(this.#folder);
  }

  /** Removes whatever was not committed. */
  close(): void {
    for (const { temporary, descriptor } of this.#files.splice(0)) {
      closeSync(descriptor);
      rmSync(temporary, { force: true });
    }
  }
}
