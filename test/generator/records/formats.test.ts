// Every page and record here is invented.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { transformSync } from 'esbuild';
import { generate, readModel } from 'esy-views/generator';
import { readSmf } from 'esy-views/smf';
import { describe, expect, test } from 'vitest';
import { compareLayouts } from '../../../generator/records/diff.js';
import { esyctl } from '../../support/commands.js';
import { compile } from '../../support/compiler.js';
import { record } from '../../support/dump-builder.js';
import { importLayouts, layoutPage, readLayout } from '../../support/layouts.js';
import { ROOT } from '../../support/scratch.js';

const ROWS = [
  '0|0|SHORT|4|s_float|',
  '4|4|LONG|8|long floating point|',
  '12|C|TIME|4|packed-time|',
  '16|10|SPAN|4|packed-duration|',
  '20|14|IP4|4|ip-address|',
  '24|18|IP6|16|ip-address|',
  '40|28|SERIAL|3|hex|',
  '43|2B|AMT (3)|2|binary|',
  '49|31|DUE(2)|3|packed|',
];
const WHOLE =
  'C276A000 48FFFFFFFF800000 0143059F 1459987F 0A010203 20010DB8000000000000000000000001 0A1B2C 000100020003 FFFFFF00012D';

/** A record whose one section has these bytes. */
function holding(hex) {
  const data = Buffer.from(hex.replaceAll(' ', ''), 'hex');
  const bytes = record({ type: 200, length: 32 + data.length });
  bytes.writeUInt32BE(32, 24);
  bytes.writeUInt16BE(data.length, 28);
  bytes.writeUInt16BE(1, 30);
  data.copy(bytes, 32);
  return bytes;
}

const erratumIn = (message) => JSON.parse(/\{.*\}/.exec(message)[0]);
const readRows = (rows, errata?) => readLayout(layoutPage({ rows }), errata);

test('each format gives its value, or none for bytes that are no time', async () => {
  const { Smf200 } = (await importLayouts(layoutPage({ rows: ROWS }))).exports;
  const cases = [
    ['SHORT', '41100000', 1],
    ['SHORT', '3F200000', 0.0078125],
    ['SHORT', '80000000', 0],
    ['SHORT', '00100000', 2 ** -260],
    ['LONG', '4E00000000000001', 1],
    ['LONG', '4EFFFFFFFFFFFFFF', 2 ** 56],
    ['TIME', '0235959C', 86_399],
    ['TIME', '0000000F', 0],
    ...['00000000', '0240000F', '0006000F', '0000060F', '1000000F', '00A0000F', '0000001D'].map((it) => ['TIME', it]),
    ['SPAN', '9959999F', 5999.999],
    ...['0060000F', '00000000', '0000000D', '40404040'].map((it) => ['SPAN', it]),
    ['IP6', '00000000000000000000FFFF0A010203', '10.1.2.3'],
    ['IP6', '00000000000000000000000000000000', '::'],
    ['IP6', '00010000000000020000000000030004', '1::2:0:0:3:4'],
    ['IP6', '00010000000000020000000000000000', '1:0:0:2::'],
    ['IP6', '000100000002000300040005000600AB', '1:0:2:3:4:5:6:ab'],
  ];
  for (const [name, hex, value] of cases) {
    const offset = parseInt(ROWS.find((row) => row.includes(name)));
    expect(Smf200.decode(holding('00'.repeat(offset) + hex)).volume[0][name], `${name} ${hex}`).toBe(value);
  }
});

test('a program, rows and exports get the same values, and a short section has the elements that fit', async () => {
  const { cwd, index, exports, diagnostics } = await importLayouts(layoutPage({ rows: ROWS }));
  expect(diagnostics).toEqual([]);
  expect(compile([index], { noUnusedLocals: true, noUnusedParameters: true })).toEqual({});
  const cut = (length) => holding(WHOLE.replaceAll(' ', '').slice(0, 2 * length));
  writeFileSync(join(cwd, 'a'), Buffer.concat([holding(WHOLE), cut(48), cut(44)]));
  const sections = [];
  for await (const { volume } of readSmf(join(cwd, 'a')).records(exports.Smf200)) sections.push(...volume);
  const numbers = { SHORT: -118.625, LONG: 4294967295.5, TIME: 52_259, SPAN: 899.987 };
  const scalars = { ...numbers, IP4: '10.1.2.3', IP6: '2001:db8::1', SERIAL: '0A1B2C' };
  const whole = { ...scalars, AMT: [1, 2, 3], DUE: [undefined, -12] };
  expect(sections).toStrictEqual([whole, { ...scalars, AMT: [1, 2] }, scalars]);

  const source = readFileSync(join(cwd, 'generated/records/smf200.ts'), 'utf8');
  writeFileSync(join(cwd, 'layout.mjs'), transformSync(source, { loader: 'ts' }).code);
  const smf = (...args) => esyctl(['--module', 'layout.mjs', 'smf', 'a', ...args], { cwd });
  const where = (condition, format = 'csv') => smf('--rows', '200.volume', '--where', condition, '--format', format);
  const columns = { ...scalars, AMT_1: 1, AMT_2: 2, AMT_3: 3, DUE_1: null, DUE_2: -12 };
  expect(JSON.parse((await where('AMT_3=3', 'jsonl')).stdout)).toMatchObject(columns);
  for (const condition of ['SHORT<-99.5', 'SERIAL=0a1b2c', 'IP6=2001:0DB8:0::1', 'IP4=::ffff:a01:203', 'IP4=10.*']) {
    expect((await where(condition)).stdout, condition).toContain(',2001:db8::1,0A1B2C,1,2,,,\n');
  }
  expect((await where('IP4>9.0.0.0')).stderr).toContain('IP4 takes = or !=');

  await smf('--export', 'out');
  const database = await (await DuckDBInstance.create()).connect();
  const result = await database.runAndReadAll(`FROM '${cwd}/out/smf200-volume.parquet'`);
  expect(result.getRowObjectsJson()[0]).toMatchObject(columns);

  await generate({ cwd, docs: 'reference' });
  expect(readFileSync(join(cwd, 'reference/records/smf200.md'), 'utf8')).toContain(
    '| DUE | 49 | 2 × 3 | packed | `readonly (number \\| undefined)[]` |',
  );
});

test('a layout that uses none of this has none of its code', async () => {
  const { cwd } = await importLayouts(layoutPage());
  const functions = readFileSync(join(cwd, 'generated/records/smf200.ts'), 'utf8').match(/(?<=^function )\w+/gm);
  expect(functions).toEqual(['locate', 'read', 'readVolume']);
});

describe('rows', () => {
  test.each([
    ['0 0 F1 8 long floating point Units.', 'float', 8, undefined],
    ['0 0 F1 4 floating point Units.', 'float', 4, undefined],
    ['0 0 F1 (3) 8 l_float Units.', 'float', 24, 3],
    ['0|0|F1(3)|2|binary|Units.', 'binary', 6, 3],
    ['0|0|F1|(3)|2|binary|Units.', 'binary', 6, 3],
    ['0 0 F1 ( 3 ) 2 binary Units.', 'binary', 6, 3],
    ['0 0 F1 (1:3) 2 binary Units.', 'binary', 6, 3],
    ['0|0|F1(1)|2|binary|Units.', 'binary', 2, undefined],
  ])('%s', async (row, format, length, elements) => {
    const { section, messages } = await readRows([row]);
    expect(section.fields).toEqual([{ name: 'F1', offset: 0, length, format, elements, description: 'Units.' }]);
    expect(messages).toEqual([]);
  });

  test('the name of an array may come last', async () => {
    const head = 'Offsets Type Length Name Description';
    const { section } = await readLayout(layoutPage({ head, rows: ['0 (0) UNSIGNED 1 A_AMT (96) Amounts.'] }));
    expect(section.fields).toMatchObject([{ name: 'A_AMT', length: 96, elements: 96, description: 'Amounts.' }]);
  });

  test.each([
    [['0|0|AR(4)|8|binary|', '8|8|NEXT|1|binary|'], /note .* 4 elements have 2 each/],
    [['0|0|AR(4)|8|binary|'], /note .* is taken to have 8 bytes/],
    [['0|0|AR (4)|2|binary|', '6|6|NEXT|1|binary|'], /warning .* overlaps AR \(bytes 0 to 7\)/],
    [['0|0|AR (99999999999)|1|binary|'], /warning .* at most 4096 elements/],
    [['0|0|AR (4000)|17|EBCDIC|'], /warning .* no record is longer/],
    [['0|0|AR (2)|1|binary|', '2|2|AR_1|1|binary|'], /warning The name AR_1, for an element of AR, is taken/],
    [['0|0|AR|6|float|'], /warning .* float has 4 or 8/],
  ])('%j draws a message, whose erratum settles it', async (rows, message) => {
    const { messages } = await readRows(rows);
    expect(messages).toEqual([expect.stringMatching(message)]);
    expect((await readRows(rows, [erratumIn(messages[0])])).messages).toEqual([]);
  });

  test.each([
    [['0|0|AR (*)|1|binary|'], /is not one fixed number/],
    [['0|0|AR (2,3)|1|binary|'], /is not one fixed number/],
    [['0|0|GROUP (4)|8|Structure|'], /only the first group is decoded/],
    [['0|0|A (4000)|1|binary|', '4000|FA0|B (4000)|1|binary|', '8000|1F40|C (4000)|1|binary|'], /is the limit/],
  ])('%j is not misread in silence', async (rows, message) => {
    expect((await readRows(rows)).messages).toEqual([expect.stringMatching(message)]);
  });

  test('an array locates no section', async () => {
    const { messages } = await readLayout(layoutPage(), [{ field: 'VLN', length: 1, elements: 2 }]);
    expect(messages).toEqual([expect.stringContaining('VLN is an array')]);
  });

  test('diff tells an array from one value of the same length', async () => {
    const [old, now] = await Promise.all([readRows(['0|0|AR|3|binary|']), readRows(['0|0|AR (3)|1|binary|'])]);
    expect(compareLayouts(old.layouts, now.layouts)).toMatchObject([{ change: 'elements changed from 1 to 3' }]);
  });
});

describe('a description', () => {
  test.each([
    ['8|binary|Units (long floating point).', 'float'],
    ['4|packed|Start, as 0hhmmssF, on the date below.', 'packed-time'],
    ['4|packed|Length, as mmsstttF.', 'packed-duration'],
    ['4|packed|Start, as 00YYDDDF.', 'packed-date'],
    ['3|packed|Six hexadecimal digits.', 'hex'],
    ['16|binary|Remote IP address.', 'ip-address'],
    ['8|EBCDIC|Time in STCK format.', 'tod-clock'],
    ['8|binary|Elapsed time, in STCK format.', 'tod-duration'],
    ['8|binary|Offset from GMT, in STCK format.', 'signed'],
  ])('%s draws a note, which either erratum ends', async (cells, format) => {
    const rows = [`0|0|F1|${cells}`];
    const { section, messages } = await readRows(rows);
    const written = cells.split('|')[1].toLowerCase();
    expect(section.fields[0].format).toBe(written);
    expect(messages).toEqual([expect.stringContaining(' note ')]);
    const erratum = erratumIn(messages[0]);
    expect(erratum.format).toBe(format);
    expect((await readRows(rows, [erratum])).messages).toEqual([]);
    expect((await readRows(rows, [{ ...erratum, format: written }])).messages).toEqual([]);
  });

  test('draws none where the format cannot be meant, or in our own pages', async () => {
    const rows = ['0|0|A1|4|binary|Number of IP address changes.', '4|4|A2|2|binary|In STCK format.'];
    expect((await readRows(rows)).messages).toEqual([]);
    expect((await readModel({ cwd: ROOT, pages: 'spec/smf' })).diagnostics).toEqual([]);
  });

  test('the erratum says which section, if two have the field', async () => {
    const second = 'Other section\n\nTriplet: 24\n\nOffsets|Name|Length|Format|Description\n0|0|F1|8|binary|A count.';
    const page = layoutPage({ rows: ['0|0|F1|8|binary|Floating point.'], rest: second });
    const { messages } = await readLayout(page);
    expect((await readLayout(page, [erratumIn(messages[0])])).messages).toEqual([]);
  });
});
