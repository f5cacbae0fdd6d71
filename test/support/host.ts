// What the tests need of the host that Node cannot do itself. Python is among the tools that npm builds addons with.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { start } from './commands.js';
import { scratch } from './scratch.js';

export const isRoot = process.getuid?.() === 0;

/** strace can make a system call fail, or kill a process at one, also within SQLite. */
export const canTrace = () => spawnSync('strace', ['-qq', '-e', 'trace=none', 'true']).status === 0;

/** The interpreter itself. `python3` may be a version manager's script, which is slow to start. */
const PYTHON = spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout?.trim();
export const hasPython = Boolean(PYTHON);

/** Maps a file in another process, and gives a function that writes to its start without changing its times. */
export async function mapped(path) {
  const source = `import mmap, sys
file = open(sys.argv[1], 'r+b')
memory = mmap.mmap(file.fileno(), 0)
for line in sys.stdin:
    memory[:len(line) - 1] = line[:-1].encode()
    print(flush=True)`;
  const child = start(PYTHON, ['-S', '-c', source, path]);
  async function write(text) {
    child.stdin.write(`${text}\n`);
    await once(child.stdout, 'data');
  }
  // Only the first write to a page sets the file's times.
  await write(readFileSync(path, 'latin1')[0]);
  return write;
}

const ACL = { access: 'system.posix_acl_access', default: 'system.posix_acl_default' };

/** Lets the owner and user 4321 read and write, and neither the group nor others. The mode then shows as 660. */
export function setAcl(path, kind = 'access') {
  const source = `import os, struct, sys
entries = [(1, 6, -1), (2, 6, 4321), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
os.setxattr(sys.argv[1], sys.argv[2], struct.pack('<I', 2) + b''.join(struct.pack('<HHi', *entry) for entry in entries))`;
  execFileSync(PYTHON, ['-S', '-c', source, path, ACL[kind]], { stdio: 'pipe' });
}

/** A file's mode, and its ACL in hexadecimal if it has one. */
export function accessOf(path) {
  const source = `import os, sys
if sys.argv[2] in os.listxattr(sys.argv[1]): print(os.getxattr(sys.argv[1], sys.argv[2]).hex())`;
  const acl = execFileSync(PYTHON, ['-S', '-c', source, path, ACL.access], { encoding: 'utf8' }).trim();
  return { mode: statSync(path).mode & 0o777, acl };
}

function works(attempt) {
  const folder = mkdtempSync(join(tmpdir(), 'esy-probe-'));
  try {
    attempt(folder);
    return true;
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const hasAcls = () => works((folder) => setAcl(folder, 'default'));

function mountNew(folder, megabytes) {
  const image = join(folder, 'image');
  writeFileSync(image, '');
  truncateSync(image, megabytes * 2 ** 20);
  execFileSync('mkfs.ext4', ['-q', '-b', '4096', image], { stdio: 'pipe' });
  return mount(folder);
}

function mount(folder) {
  const path = join(folder, 'disk');
  mkdirSync(path);
  execFileSync('mount', ['-o', 'loop', join(folder, 'image'), path], { stdio: 'pipe' });
  return path;
}

const unmount = (path) => void execFileSync('umount', ['--lazy', path]);

export const canMount = () => isRoot && works((folder) => unmount(mountNew(folder, 16)));

/** A small file system in an image. `afterPowerCut` mounts a copy of the image, which lacks what was only in memory. */
export function newDisk(megabytes = 32) {
  const folder = scratch();
  const path = mountNew(folder, megabytes);
  onTestFinished(() => unmount(path));
  return {
    path,
    afterPowerCut() {
      // Syncing any new file commits the journal, as ext4 does by itself within five seconds.
      writeFileSync(join(path, crypto.randomUUID()), '', { flush: true });
      const copy = scratch({ image: readFileSync(join(folder, 'image')) });
      const mounted = mount(copy);
      onTestFinished(() => unmount(mounted));
      return mounted;
    },
  };
}

/** Calls `hook` once, before the first call of a method of FileHandle for which `isMoment` accepts the file's path. */
export async function atFirst(method, isMoment, hook) {
  const handle = await fs.open(process.execPath);
  await handle.close();
  const prototype = Object.getPrototypeOf(handle);
  const original = prototype[method];
  let isDone = false;
  const spy = vi.spyOn(prototype, method).mockImplementation(async function (...args) {
    const path = await fs.readlink(`/proc/self/fd/${this.fd}`);
    if (!isDone && isMoment(path)) {
      isDone = true;
      await hook(path);
    }
    return original.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
}

/** Inverts one bit of the first place in a file that has the text. */
export function flipBit(path, text, bit = 3) {
  const bytes = readFileSync(path);
  const at = bytes.indexOf(text);
  if (at < 0) throw new Error(`${path} does not hold ${text}.`);
  bytes[at] ^= 1 << bit;
  writeFileSync(path, bytes);
}

export const bytesOnDisk = (path) => statSync(path).blocks * 512;
