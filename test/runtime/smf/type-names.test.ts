import * as layouts from 'esy-views/records';
import { expect, test } from 'vitest';
import { record } from '../../support/dump-builder.js';
import { put } from '../../support/scratch.js';
import { jsonRows, withDump } from '../../support/smf-records.js';

test('the summary marks just the types that we or --module can decode', async () => {
  const cwd = withDump(...Array.from({ length: 256 }, (_, type) => record({ type })));
  put(cwd, { 'own.mjs': 'export const own = { type: 200, sections: [], locate() {}, read() {} };' });
  const { rows } = await jsonRows(cwd, 'a', '--module', 'own.mjs');
  const marked = rows[0].types.filter(({ decoder }) => decoder === 'yes').map(({ type }) => type);
  expect(new Set(marked)).toEqual(new Set([...Object.values(layouts).map(({ type }) => type), 200]));
});
