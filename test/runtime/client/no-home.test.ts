import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { resolveSettings } from '../../../runtime/client/nodes.js';

test('a user with no home folder is told to set ESY_HOME, which is enough', () => {
  const homedir = vi.spyOn(os, 'homedir').mockImplementation(() => {
    throw Object.assign(new Error('uv_os_homedir returned ENOENT'), { code: 'ERR_SYSTEM_ERROR' });
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    homedir.mockRestore();
    syncBuiltinESMExports();
  });
  for (const name of ['ESY_HOME', 'XDG_STATE_HOME', 'LOCALAPPDATA']) vi.stubEnv(name, '');
  const error = { name: 'SettingsError', message: expect.stringContaining('Set ESY_HOME') };
  expect(() => resolveSettings({})).toThrow(expect.objectContaining(error));
  vi.stubEnv('ESY_HOME', '/no/such/home');
  expect(resolveSettings({}).nodes[0]).toMatchObject({ home: '/no/such/home' });
});
