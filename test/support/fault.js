// Loaded with --import, this causes a fault at one step of a process's work on files. A step is a call that writes,
// syncs, renames or removes. FAULT is "kill 7" or "fail 7"; if the step is reached, it says so on descriptor 1.
import { writeSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const [kind, step] = process.env.FAULT.split(' ');
let steps = 0;

const handle = await fs.open(process.execPath);
await handle.close();

for (const [owner, names] of [
  [fs, ['rename', 'rm']],
  [Object.getPrototypeOf(handle), ['write', 'sync']],
]) {
  for (const name of names) {
    const original = owner[name];
    owner[name] = async function (...args) {
      if (++steps !== Number(step)) return original.apply(this, args);
      if (name === 'write') await original.call(this, args[0], args[1], args[2] >> 1, args[3]);
      writeSync(1, 'FAULT\n');
      if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall: name });
    };
  }
}
syncBuiltinESMExports();
