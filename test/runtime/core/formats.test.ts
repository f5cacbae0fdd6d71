import { logon, serve } from 'esy-views';
import { defineView } from 'esy-views/core';
import { expect, test } from 'vitest';

async function echo(field) {
  const view = defineView({
    name: 'ECHO',
    file: 1,
    systems: ['OS/390'],
    statements: ['PROCESS'],
    fields: { it: { name: 'IT', descriptor: true, ...field } },
    errors: [],
  });
  const client = await logon({ services: [serve(view, { process: (request) => request })] });
  return async (it) => (await client.process(view, { it })).it;
}

const bytes = (length) => new Uint8Array(length);

test.each([
  [{ format: 'A3' }, '', ['abc', ' a', '😀😀😀', 'a\t'], ['abcd', 1, null, ['a'], { eq: 'a' }, '\ud800']],
  [{ format: 'N3' }, 0, [999, -999, 0], [1000, 1.5, NaN, Infinity, '1', 1n]],
  [{ format: 'N7.2' }, 0, [9999999.99, 0.07, 1.1], [1e7, 0.001, 0.1 + 0.2]],
  [{ format: 'P15' }, 0, [999999999999999], [1e15]],
  [{ format: 'N16.2' }, '0', ['9999999999999999.99', '-1.5'], [1, '1.234', '1e3', '10000000000000000']],
  [{ format: 'I1' }, 0, [-128, 127], [128, -129]],
  [{ format: 'B2' }, 0, [65535], [65536, -1, bytes(2)]],
  [{ format: 'F4' }, 0, [0.1], [1e39, NaN]],
  [{ format: 'B5' }, bytes(0), [bytes(5), bytes(1)], [bytes(6), 1, '00']],
  [{ format: 'A2', bytes: true }, bytes(0), [bytes(2)], ['ab']],
  [{ format: 'L' }, false, [true, false], ['true', 1]],
  [
    { format: 'D' },
    '',
    ['2024-02-29', '1582-01-01'],
    ['2023-02-29', '1581-12-31', '2024-13-01', '2024-1-1', new Date(0)],
  ],
  [
    { format: 'T' },
    '',
    ['2024-02-29T23:59:59.9'],
    ['2024-02-29T24:00:00.0', '2024-02-29T12:00:00.00', '2024-02-29T12:00:00.0Z'],
  ],
  [{ format: 'A1', occurrences: 2 }, [], [['a', 'b']], ['a', ['a', 'b', 'c'], ['ab'], [undefined]]],
  [
    { format: 'A5', values: ['NO', { value: 'Y,n', pattern: 'Y,<number>' }] },
    '',
    ['NO', 'Y,12'],
    ['no', 'Y,n', 'Y,', 'N*'],
  ],
  [{ format: 'N1', values: ['1', '2'] }, 0, [2], [0, 3]],
  [{ format: 'A3', values: ['R'], open: true }, '', ['RW'], ['RWXY']],
])('a field %j has its empty value, takes good values and refuses bad ones', async (field, empty, good, bad) => {
  const pass = await echo(field);
  expect(await pass(undefined)).toEqual(empty);
  for (const value of good) expect(await pass(value)).toEqual(value);
  for (const value of bad)
    await expect(pass(value)).rejects.toMatchObject({ code: 750, message: expect.stringContaining(' IT ') });
});

test.each([
  [{ format: 'A3' }, 'abc    ', 'abc'],
  [{ format: 'N20.2' }, '+007.50', '7.5'],
  [{ format: 'A1', occurrences: 3 }, ['a', ' ', 'b'], ['a', 'b']],
])('a field %j brings %j to the canonical form %j', async (field, given, canonical) => {
  const pass = await echo(field);
  expect(await pass(given)).toEqual(canonical);
});
