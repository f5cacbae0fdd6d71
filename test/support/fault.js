import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

/**
 * Calls `fault` in place of one step of this process's work on files, and gives a function that undoes this. A step is
 * a call that writes, syncs, renames or removes. Of a write, the first half is done.
 */
export async function replaceStep(step, fault) {
  const handle = await fs.open(process.execPath);
  await handle.close();
  const prototype = Object.getPrototypeOf(handle);
  const originals = [
    [fs, { rename: fs.rename, rm: fs.rm }],
    [prototype, { write: prototype.write, sync: prototype.sync }],
  ];

  let steps = 0;
  for (const [owner, methods] of originals) {
    for (const [name, original] of Object.entries(methods)) {
      owner[name] = async function (...args) {
        if (++steps !== step) return original.apply(this, args);
        if (name === 'write') await original.call(this, args[0], args[1], args[2] >> 1, args[3]);
        return fault(name);
      };
    }
  }
  syncBuiltinESMExports();

  return () => {
    for (const [owner, methods] of originals) Object.assign(owner, methods);
    syncBuiltinESMExports();
  };
}
