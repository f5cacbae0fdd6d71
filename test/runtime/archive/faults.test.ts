import { describe, expect, test } from 'vitest';
import { atEveryStep } from '../../support/faults.js';
import { put } from '../../support/scratch.js';
import { restore, save, site } from './site.js';

const FILES = { A: 'aaaa', B: 'bbbb' };
const runOf = (call) => [call, { function: 'CLOSE' }].map((using) => ({ process: 'ARCHIVE', using }));
const visible = (files) => Object.fromEntries(Object.entries(files).filter(([name]) => !name.startsWith('.')));

describe.each(['kill', 'fail'])('a fault (%s) at any step', (kind) => {
  test('of a save with ERASE loses no file, and the next run works', async () => {
    const prepare = async () => {
      const it = await site(FILES);
      await it.protect('A', { destroy: 'YES' });
      return it;
    };
    const steps = await atEveryStep(kind, runOf(save({ erase: 'YES' })), prepare, async ({ run, files }) => {
      const left = visible(files());
      expect(FILES).toMatchObject(left);
      if (Object.keys(left).length > 0) await run(save({ erase: 'YES' }));
      await run(restore());
      expect(files()).toEqual(FILES);
    });
    expect(steps).toBeGreaterThan(15);
  });

  test('of a restore leaves each file old or new, and the next run works', async () => {
    const prepare = async () => {
      const it = await site(FILES);
      await it.run(save());
      put(it.folder, { A: 'newer', B: 'newer' });
      return it;
    };
    const steps = await atEveryStep(kind, runOf(restore({ replace: 'YES' })), prepare, async ({ run, files }) => {
      expect(visible(files())).toEqual({
        A: expect.stringMatching(/^(aaaa|newer)$/),
        B: expect.stringMatching(/^(bbbb|newer)$/),
      });
      await run(restore({ replace: 'YES' }));
      expect(files()).toEqual(FILES);
    });
    expect(steps).toBeGreaterThan(8);
  });
});
