import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKAGE_ROOT } from './package-root.js';

export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

/** A `.js` or `.ts` file, but no `.d.ts` file. */
const CODE_FILE = /(?<!\.d)\.[jt]s$/;

let knownCodeDigest: string | undefined;

/** Gives a digest of the generator's own code. It changes whenever the generator does, also between releases. */
export function codeDigest(): string {
  const generatorFolder = join(fileURLToPath(import.meta.url), '../..');
  knownCodeDigest ??= digest(
    readFileSync(join(PACKAGE_ROOT, 'package.json')),
    ...readCodeFiles(generatorFolder),
    ...readCodeFiles(join(generatorFolder, '../runtime/core')),
  );
  return knownCodeDigest;
}

function readCodeFiles(folder: string): Buffer[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => CODE_FILE.test(name))
    .sort()
    .map((name) => readFileSync(join(folder, name)));
}

/**
 * Keeps each result in a file, named by the digest of all that the result depends on. It only saves time: an entry that
 * is missing or damaged is made again, and nothing else depends on it.
 */
export class Cache {
  /** The entries of the previous run of this process. */
  #previous = new Map<string, unknown>();
  /** The entries of the current run. */
  #current = new Map<string, unknown>();
  /** The keys of the entries that are not yet on disk. */
  readonly #unsaved = new Set<string>();
  #folder: string | undefined;

  /** Begins a run. With no folder, only what earlier runs of this process made is known. */
  beginRun(folder: string | undefined): void {
    if (this.#current.size > 0) {
      this.#previous = this.#current;
      this.#current = new Map();
    }
    this.#folder = folder;
  }

  async getOrMake<T>(key: string, make: () => Promise<T>): Promise<T> {
    let value = (this.#previous.get(key) ?? this.#read(key)) as T | undefined;
    if (value === undefined) {
      value = await make();
      this.#unsaved.add(key);
    }
    this.#current.set(key, value);
    return value;
  }

  /** Writes what this run has made, and removes what it has not used. */
  save(): void {
    if (this.#folder === undefined || this.#unsaved.size === 0) return;
    try {
      mkdirSync(this.#folder, { recursive: true });
      for (const key of this.#unsaved) {
        if (!this.#current.has(key)) continue;
        const json = JSON.stringify(this.#current.get(key));
        writeFileSync(join(this.#folder, key), `${digest(key, json)}${json}`);
      }
      for (const name of readdirSync(this.#folder)) {
        if (!this.#current.has(name)) rmSync(join(this.#folder, name), { force: true });
      }
    } catch {
      // A read-only node_modules costs time, and no more.
    }
    this.#unsaved.clear();
  }

  /** Reads an entry's file: a checksum as long as the key, then the JSON. */
  #read(key: string): unknown {
    if (this.#folder === undefined) return undefined;
    try {
      const text = readFileSync(join(this.#folder, key), 'utf8');
      const checksum = text.slice(0, key.length);
      const json = text.slice(key.length);
      return checksum === digest(key, json) ? JSON.parse(json) : undefined;
    } catch {
      return undefined;
    }
  }
}
