// Every page and record here is invented.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SmfError } from 'esy-views/smf';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { esyctl } from '../../support/commands.js';
import { record } from '../../support/dump-builder.js';
import { HEAD, importLayouts, layoutPage, readLayout } from '../../support/layouts.js';
import { asPlainJs } from '../../support/plain-js.js';
import { put } from '../../support/scratch.js';

const ITEM = ['0|0|LEN|1|binary|Length.', '1|1|TAG|1|binary|Tag.', '2|2|PTR|1|binary|Pointer.'];
const TEXTS = [2, 0xc1, 0xc2, 0, 1, 0xc3];
const COUNTED = 'Offset: VOF\nLength: LEN\nNumber: VON';
const section = (name, prose, row) => `${name} section\n\n${prose}\n\n${HEAD}\n${row}\n\n`;
const page = (type, prose, rest = '') =>
  layoutPage({ title: `Record type ${type}`, heading: 'Item section', prose, rows: ITEM, rest });
const HELD = (prose) => section('Detail', `${prose}Offset: PTR\nLength: 1\nNumber: 1`, '0|0|VAL|1|binary|Value.');

/** A record whose data begin at 32. */
function recordOf(type, data, { size = 0, count = 0 } = {}) {
  const bytes = record({ type, length: 32 + data.length, fill: 0 });
  bytes.writeUInt32BE(32, 24);
  bytes.writeUInt16BE(size, 28);
  bytes.writeUInt16BE(count, 30);
  bytes.set(data, 32);
  return bytes;
}

async function importChains() {
  const tagged = section('Step', 'It appears only once.\nAmong: item\nWhen: TAG = 3', '2|2|STEP|1|binary|Step.');
  const imported = await importLayouts(
    page(200, COUNTED, HELD('Each: item\n') + tagged),
    page(201, 'Offset: VOF\nLength: LEN\nSize: VLN'),
    page(202, 'Offset: VOF\nLength: 3\nNext: PTR'),
    page(203, 'Offset: VOF\nLength: LEN\nSize: rest'),
    layoutPage({
      title: 'Record type 205',
      heading: 'Item section',
      prose: 'Offset: VOF\nLength: 1 + LEN\nNumber: VON',
      rows: [ITEM[0], '1|1|TXT|variable|EBCDIC|Text.'],
    }),
    page(204, `${COUNTED}\nSize: VLN`),
  );
  expect(imported.diagnostics).toEqual([]);
  return imported;
}

describe('decoding', () => {
  let layouts;
  beforeEach(async () => {
    layouts ??= (await importChains()).exports;
  });
  const decode = (type, ...rest) => layouts[`Smf${type}`].decode(recordOf(type, ...rest));
  const tags = (...args) => decode(...args).item.map(({ TAG }) => TAG);
  const THREE = [3, 1, 0, 5, 2, 0, 9, 9, 4, 3, 0, 9];

  test('a chain ends with its number, its size, its record or its last pointer', () => {
    expect(tags(200, THREE, { count: 3 })).toEqual([1, 2, 3]);
    expect(tags(201, THREE, { size: 8 })).toEqual([1, 2]);
    expect(tags(201, THREE, { size: 0 })).toEqual([]);
    expect(tags(203, THREE)).toEqual([1, 2, 3]);
    expect(tags(202, [0, 1, 38, 0, 2, 0, 0, 3, 35])).toEqual([1, 3, 2]);
  });

  test('a text of variable length runs to the end of its occurrence', () => {
    expect(decode(205, TEXTS, { count: 3 }).item.map(({ TXT }) => TXT)).toEqual(['AB', '', 'C']);
  });

  test('the offset in each occurrence is followed, and a tag picks an occurrence', () => {
    const { detail, step } = decode(200, [3, 1, 0, 4, 3, 43, 0, 3, 2, 42, 22, 11], { count: 3 });
    expect(detail).toEqual([
      { VAL: 11, itemIndex: 1 },
      { VAL: 22, itemIndex: 2 },
    ]);
    expect(step).toEqual({ STEP: 43 });
  });

  test.each([
    ['loops', 202, [0, 1, 35, 0, 2, 32], {}],
    ['within its header', 202, [0, 1, 4], {}],
    ['has a length of 0', 200, [3, 1, 0, 0, 2, 0], { count: 2 }],
    ['outside its 35 bytes', 200, [3, 1, 0], { count: 2 }],
    ['beyond their size of 7', 201, THREE, { size: 7 }],
    ['beyond their size of 8', 204, THREE, { size: 8, count: 3 }],
    ['2 step sections', 200, [3, 3, 0, 3, 3, 0], { count: 2 }],
  ])('damage: %s', (cause, ...args) => {
    expect(() => decode(...args)).toThrow(cause);
  });

  test('any bytes give the items of a plain walk, or damage', () => {
    const walks = {
      201: (data, size) => {
        const found = [];
        let at = 0;
        for (; at < size; at += data[at]) {
          if (!data[at] || at + data[at] > data.length) return undefined;
          found.push(data[at]);
        }
        return at === size ? found : undefined;
      },
      202: (data) => {
        const seen = [];
        for (let at = 0; at !== -32; at = data[at + 2] - 32) {
          if (seen.includes(at) || at + 3 > data.length) return undefined;
          seen.push(at);
        }
        return seen.map((at) => data[at]);
      },
    };
    const bytes = fc.array(fc.constantFrom(0, 1, 2, 3, 32, 35, 38, 255), { maxLength: 40 });
    const property = fc.property(fc.constantFrom(201, 202), bytes, fc.nat(12), (type, data, size) => {
      const expected = walks[type](data, size);
      const lengths = () => decode(type, data, { size }).item.map(({ LEN }) => LEN);
      if (expected) expect(lengths()).toEqual(expected);
      else expect(lengths).toThrow(expect.objectContaining({ name: SmfError.name, reason: 'damaged' }));
    });
    fc.assert(property, { seed: 23, numRuns: 1000 });
  });
});

test('an export has each occurrence, and the index that joins them', async () => {
  const { cwd, index } = await importChains();
  put(cwd, {
    a: Buffer.concat([recordOf(200, [4, 1, 0, 0, 3, 3, 39, 77], { count: 2 }), recordOf(205, TEXTS, { count: 3 })]),
  });
  const args = ['--module', await asPlainJs(index), 'smf', 'a', '--export', 'out', '--format', 'jsonl'];
  const { code, stderr } = await esyctl(args, { cwd });
  expect(code, stderr).toBe(0);
  const rowsOf = (name) =>
    readFileSync(join(cwd, `out/${name}.jsonl`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  expect(rowsOf('smf200-item')).toMatchObject([
    { itemIndex: 0, TAG: 1 },
    { itemIndex: 1, TAG: 3 },
  ]);
  expect(rowsOf('smf200-detail')).toMatchObject([{ itemIndex: 1, VAL: 77 }]);
  expect(rowsOf('smf205-item').map(({ TXT }) => TXT)).toEqual(['AB', '', 'C']);
  expect(rowsOf('smf200')).toMatchObject([{ STEP: 39 }]);
});

describe('pages', () => {
  test.each([
    ['each', HELD('')],
    ['among', section('Step', 'When: TAG = 3\nOffset: VOF\nLength: LEN\nNumber: 1', '2|2|STEP|1|binary|Step.')],
  ])('a field of a section that repeats draws a warning, which the erratum %s settles', async (key, rest) => {
    const content = page(200, COUNTED, rest);
    const { messages } = await readLayout(content);
    expect(messages).toEqual([expect.stringContaining('of the first item section alone')]);
    const mended = await readLayout(content, [JSON.parse(/\{ "record.*\}/.exec(messages[0])[0])]);
    expect(mended.messages).toEqual([]);
    expect(mended.layout.sections[1].locators).toMatchObject([{ [key]: 'item' }]);
  });

  test('a test whether such a field is above zero draws only a note', async () => {
    const rest = section('Step', 'When: TAG > 0\nOffset: 40\nLength: 4\nNumber: 1', '2|2|STEP|1|binary|Step.');
    const { messages } = await readLayout(page(200, COUNTED, rest));
    expect(messages).toEqual([expect.stringMatching(/ note .*of the first item section alone/)]);
  });

  test.each([
    [`${COUNTED}\nNext: PTR`, '"Next" stands beside what it replaces'],
    ['Offset: VOF\nLength: 3\nNext: VLN', 'one field of the section itself'],
    [`Each: volume\n${COUNTED}`, 'is no earlier section'],
    ['Offset: VOF\nLength: first LEN\nNumber: VON', '"first" cannot stand before LEN'],
  ])('%j is refused', async (prose, message) => {
    expect((await readLayout(page(200, prose))).messages).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    ['TWO follows it', { rows: ['0|0|ONE|variable|EBCDIC|Text.', '8|8|TWO|1|binary|More.'] }],
    ['where the header ends', { rest: `Header section\n\n${HEAD}\n32|20|ONE|variable|EBCDIC|Text.` }],
    ['"length": "1 + LEN"', { rows: [ITEM[0], '1|1|TXT|variable|EBCDIC|Text.'] }],
  ])('a variable text whose end is in doubt draws a message: %s', async (message, options) => {
    expect((await readLayout(layoutPage(options))).messages).toEqual([expect.stringContaining(message)]);
  });

  test('prose that begins with a word of the notation stays prose', async () => {
    const { section, messages } = await readLayout(page(200, `Size: 24\nNext: Storage section.\n${COUNTED}`));
    expect(messages).toEqual([]);
    expect(Object.keys(section.locators[0])).toEqual(['offset', 'length', 'count']);
  });
});

test("the index that joins two sections does not take a field's place", async () => {
  const held = section('Detail', 'Each: item\nOffset: PTR\nLength: 1\nNumber: 1', '0|0|itemIndex|1|binary|Value.');
  const { exports } = await importLayouts(page(200, COUNTED, held));
  const { detail } = exports.Smf200.decode(recordOf(200, [3, 1, 35, 7], { count: 1 }));
  expect(detail).toEqual([{ itemIndex: 7, itemIndex_2: 0 }]);
});
