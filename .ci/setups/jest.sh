# The check of Jest, which runs tests in another realm than Node's own modules.

check_jest() {
  cat >setups.test.js <<'END'
import { generate, render } from 'esy-views/generator';
import { callSevenServices } from './seven-services.js';

test('the seven services and the SMF reader work', async () => {
  expect(await callSevenServices()).toBe('Seven services work.');
});

test('the generator renders our pages, with their errata, as it does under Node', async () => {
  const { files, diagnostics } = await render({ pages: 'node_modules/esy-views/spec', cache: false });
  expect(diagnostics).toEqual([]);
  // Seven views and fourteen record layouts, each kind with its index.
  expect(files).toHaveLength(23);
});

test('the generator writes to a folder that is not there yet', async () => {
  expect(await generate({ out: 'from-jest' })).toMatchObject({ ok: true });
});
END
  expect '3 passed' env NODE_OPTIONS=--experimental-vm-modules npx --no -- jest --transform '{}' --testTimeout 60000
}
