import { readFileSync } from 'node:fs';
import { formatDiagnostic, readModel, render } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { page, readPage } from '../../support/pages.js';
import { ROOT, scratch } from '../../support/scratch.js';

const withRemark = (bytes) => Buffer.from(page({ fields: [`QUEUE|A8||D|${bytes}`] }), 'latin1');
const CYRILLIC = '\xce\xf7\xe5\xf0\xe5\xe4\xfc';

test.each([
  ['Windows-1251', CYRILLIC],
  ['GBK', '\xb6\xd3\xc1\xd0\xc3\xfb'],
  ['GBK, with short words', '\xc3\xfb \xb3\xc6'],
  ['Shift JIS, with kana only', '\x83\x57\x83\x87\x83\x75'],
  ['Shift JIS', '\x83\x4c\x83\x85\x81\x5b'],
])('a page in %s draws a note at the line, and still passes under strict', async (_, bytes) => {
  const { ok, diagnostics } = await render({ cwd: scratch({ 'spec/printer.md': withRemark(bytes) }), strict: true });
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    expect.stringMatching(/^spec\/printer.md:11:1 note .*code page that cannot be told.*Save the page as UTF-8/),
  ]);
  expect(ok).toBe(true);
});

test('so does a layout', async () => {
  const layout = readFileSync(`${ROOT}/spec/smf/type-17.md`, 'utf8').replace(/\P{ASCII}/gu, '-');
  const cwd = scratch({ 'spec/type-17.md': Buffer.from(`${layout}\n${CYRILLIC}\n`, 'latin1') });
  const { model, diagnostics } = await readModel({ cwd });
  expect(model.records).toHaveLength(1);
  expect(diagnostics).toMatchObject([{ severity: 'note', message: expect.stringContaining('code page') }]);
});

test.each([
  ['accents', 'Gr\xf6\xdfe, informa\xe7\xe3o, j\xe4\xe4\xe4\xe4r'],
  ['quotes around them', '\x93\xc9\x85\x94 \xab\xe0\xbb'],
  ['a rule', '\x97\x97\x97\x97\x97 \xaf\xaf\xaf\xaf \xa0\xa0\xa0\xa0'],
])('Windows-1252 with %s stays quiet', async (_, bytes) => {
  expect((await readPage(withRemark(bytes))).messages).toEqual([]);
});

test('Cyrillic in UTF-8 stays quiet', async () => {
  expect((await readPage(page({ fields: ['QUEUE|A8||D|Очередь'] }))).messages).toEqual([]);
});
