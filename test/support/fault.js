import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

/**
 * Calls `interrupt` at steps of this process's work on files, and gives a function that undoes this. A step is a call
 * that writes, syncs, renames or removes, and `isChosen` picks them by number. A write is interrupted when half of it is
 * done. If `interrupt` returns, the step goes on.
 */
export async function interruptSteps(isChosen, interrupt) {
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
        const step = ++steps;
        if (!isChosen(step)) return original.apply(this, args);
        // A write names its position, so it can be made again in full.
        if (name === 'write') await original.call(this, args[0], args[1], args[2] >> 1, args[3]);
        interrupt(name, step);
        return original.apply(this, args);
      };
    }
  }
  syncBuiltinESMExports();

  return () => {
    for (const [owner, methods] of originals) Object.assign(owner, methods);
    syncBuiltinESMExports();
  };
}
