import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { esyctlProcess, esygen } from '../../support/commands.js';
import { hasCompileCache } from '../../support/node-versions.js';
import { scratch } from '../../support/scratch.js';

/** An environment in which Node keeps its compile cache below the given path. */
const cachingIn = (path) => ({
  ...process.env,
  TMPDIR: path,
  NODE_COMPILE_CACHE: undefined,
  NODE_DISABLE_COMPILE_CACHE: undefined,
});

describe.each([
  ['esygen', esygen],
  ['esyctl', esyctlProcess],
])('%s', (_, command) => {
  test.skipIf(!hasCompileCache)('takes even its first import from the compile cache on a second run', async () => {
    const env = { ...cachingIn(scratch()), NODE_DEBUG_NATIVE: 'COMPILE_CACHE' };
    await command(['--version'], { env });
    expect((await command(['--version'], { env })).stderr).toMatch(/commander\S+ was accepted/);
  });

  test('runs quietly when the compile cache cannot be made', async () => {
    const env = cachingIn(join(scratch({ file: '' }), 'file'));
    expect(await command(['--version'], { env })).toMatchObject({ code: 0, stderr: '' });
  });
});
