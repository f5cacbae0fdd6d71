import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { lookupCatalog } from 'esy-views';
import { describe, expect, test } from 'vitest';
import { atEveryStep } from '../../../support/faults.js';
import { put } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

const FILES = { A: 'aaaa', B: 'bbbb' };
const runOf = (call) => [call, { function: 'CLOSE' }].map((using) => ({ process: 'ARCHIVE', using }));
const visible = (files) => Object.fromEntries(Object.entries(files).filter(([name]) => !name.startsWith('.')));

describe.each(['kill', 'fail'])('with the fault %s', (kind) => {
  test('a fault at any step of a save with ERASE loses no file, and the next run works', async () => {
    const prepare = async () => {
      const it = await site(FILES);
      await it.protect('A', { destroy: 'YES' });
      return it;
    };
    const steps = await atEveryStep(kind, runOf(save({ erase: 'YES' })), prepare, async ({ run, files, home }) => {
      const left = visible(files());
      expect(FILES).toMatchObject(left);
      if (Object.keys(left).length > 0) await run(save({ erase: 'YES' }));
      await run(restore());
      expect(files()).toEqual(FILES);
      expect(Object.keys(files(join(home, 'tapes'))).join()).not.toContain('.tmp');
    });
    expect(steps).toBeGreaterThan(15);
  });

  test('a fault at any step of a queued run lets PROCESS finish it', async () => {
    const prepare = async () => {
      const it = await site(FILES);
      const first = save({ now: 'NO', erase: 'YES', directory: 'DIR', newDirectory: 'YES' });
      await it.run(['A'], first, ['B'], save({ now: 'NO', directory: 'DIR' }));
      return { ...it, flags: [...it.flags, '--user', 'TSOS'] };
    };
    await atEveryStep(kind, runOf({ function: 'PROCESS' }), prepare, async ({ run, runAs, folder, files }) => {
      await (
        await runAs('TSOS')
      )({ function: 'PROCESS' }).catch((error) => expect(error.message).toContain('no queued run'));
      rmSync(folder, { recursive: true });
      await run(restore({ directory: 'DIR' }));
      expect(files()).toEqual(FILES);
    });
  });

  test('a fault at any step of a restore leaves each file old or new, and the next run works', async () => {
    const prepare = async () => {
      const it = await site(FILES);
      await it.run(save());
      put(it.folder, { A: 'newer', B: 'newer' });
      await it.protect('A', { readPassword: 'PW' });
      return it;
    };
    const replace = restore({ replace: 'YES', passwordArray: ['PW'] });
    const steps = await atEveryStep(kind, runOf(replace), prepare, async ({ run, files, client }) => {
      if (files().A === 'newer') expect((await lookupCatalog(client, 'A')).passwords).toEqual(['read']);
      expect(visible(files())).toEqual({
        A: expect.stringMatching(/^(aaaa|newer)$/),
        B: expect.stringMatching(/^(bbbb|newer)$/),
      });
      await run(replace);
      expect(files()).toEqual(FILES);
    });
    expect(steps).toBeGreaterThan(8);
  });
});
