// POOL: adds volumes to the pool of a directory, or removes free ones from it.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import { listed } from '../../../core/wording.js';
import { freeVolumes, openDirectory, recordPool, type Directory } from './directory.js';
import { reportDone, type Run } from './run.js';

export async function pool(run: Run): Promise<undefined> {
  const { session, action } = run;
  const { volserArray: volumes = [] } = action;
  const directory = await openDirectory(session, action);
  if (action.poolOperation === 'ADD') {
    await recordPool(session, directory, [...new Set([...directory.pool, ...volumes])]);
    reportDone(run, `${listed(volumes)} added to the pool of ${directory.name}`);
    return;
  }
  for (const volume of volumes) checkIsFree(directory, volume);
  const remaining = directory.pool.filter((volume) => !volumes.includes(volume));
  await recordPool(session, directory, remaining);
  reportDone(run, `${listed(volumes)} removed from the pool of ${directory.name}`);
}

function checkIsFree(directory: Directory, volume: string): void {
  if (!directory.pool.includes(volume))
    throw new Fault(INVALID_OPERAND, `${volume} is not in the pool of ${directory.name}.`);
  if (!freeVolumes(directory).includes(volume))
    throw new Fault(INVALID_OPERAND, `${volume} holds a save version. PURGE that first.`);
}
