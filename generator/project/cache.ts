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

let ownCode: string | undefined;

/** Changes whenever the generator does, also between releases. */
export function codeDigest(): string {
  const generator = join(fileURLToPath(import.meta.url), '../..');
  const sources = (folder: string): Buffer[] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
      .sort()
      .map((name) => readFileSync(join(folder, name)));
  return (ownCode ??= digest(
    readFileSync(join(PACKAGE_ROOT, 'package.json')),
    ...sources(generator),
    ...sources(join(generator, '../runtime/core')),
  ));
}

/**
 * Results by the digest of all that they depend on, a file each. It only saves time: an entry that is missing or damaged
 * is made again, and nothing else depends on it.
 */
export class Cache {
  #known = new Map<string, unknown>();
  #used = new Map<string, unknown>();
  readonly #fresh = new Set<string>();
  #folder: string | undefined;

  /** Begins a run. With no folder, only what earlier runs of this process made is known. */
  open(folder: string | undefined): void {
    if (this.#used.size > 0) [this.#known, this.#used] = [this.#used, new Map<string, unknown>()];
    this.#folder = folder;
  }

  async get<T>(key: string, make: () => Promise<T>): Promise<T> {
    let value = (this.#known.get(key) ?? this.#read(key)) as T | undefined;
    if (value === undefined) {
      value = await make();
      this.#fresh.add(key);
    }
    this.#used.set(key, value);
    return value;
  }

  /** Writes what this run has made, and removes what it has not used. */
  save(): void {
    if (this.#folder === undefined || this.#fresh.size === 0) return;
    try {
      mkdirSync(this.#folder, { recursive: true });
      for (const key of this.#fresh) {
        if (!this.#used.has(key)) continue;
        const json = JSON.stringify(this.#used.get(key));
        writeFileSync(join(this.#folder, key), `${digest(key, json)}${json}`);
      }
      for (const name of readdirSync(this.#folder))
        if (!this.#used.has(name)) rmSync(join(this.#folder, name), { force: true });
    } catch {
      // A read-only node_modules costs time, and no more.
    }
    this.#fresh.clear();
  }

  #read(key: string): unknown {
    try {
      const text = this.#folder === undefined ? '' : readFileSync(join(this.#folder, key), 'utf8');
      const [check, json] = [text.slice(0, key.length), text.slice(key.length)];
      return check === digest(key, json) ? JSON.parse(json) : undefined;
    } catch {
      return undefined;
    }
  }
}
