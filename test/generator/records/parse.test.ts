import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { corpus, corpusTest } from '../../support/corpus.js';
import { HEAD, layoutPage, readLayout } from '../../support/layouts.js';

const ROWS = [
  ['0', '0', 'FLAG', '1', 'binary', 'Flags:\nBit\nMeaning when set\n0\nReserved\n1\nSigned\n2-7\nReserved'],
  ['1', '1', '', '9', '', 'Reserved.'],
  ['10', 'A', 'DAY', '4', 'packed', 'The day, as 0cyydddF.'],
  ['14', 'E', 'BYTES', '8', 'Unsigned', 'Bytes written.'],
];
const HEADER = [
  ['24', '18', 'VOF', '4', 'binary', 'Where.'],
  ['28', '1C', 'VLN', '2', 'binary', 'How long.'],
  ['30', '1E', 'VON', '2', 'binary', 'How many.'],
];
const HEADS = HEAD.split('|');

function pageOf(table, heading = (text) => text, triplet = 'Offset\nVOF\nLength\nVLN\nNumber\nVON') {
  const parts = [heading('Record type 200 (C8) — Tape pools'), heading('Header/Self-defining section'), table(HEADER)];
  return [...parts, heading('I/O activity section'), triplet, table(ROWS)].join('\n\n');
}

const joined = (separator) => (rows) => [HEADS, ...rows].map((cells) => cells.join(separator)).join('\n');
const piped = (cells) => `| ${cells.join(' | ').replaceAll('\n', '<br>')} |`;
const tagged = (cells) => `<tr>${cells.map((cell) => `<td>${cell.replaceAll('\n', '<br>')}</td>`).join('')}</tr>`;
const HTML_HEAD = `<tr><th colspan="2">Offsets</th>${HEADS.slice(1)
  .map((it) => `<th>${it}</th>`)
  .join('')}</tr>`;

const FORMS = {
  tabs: pageOf(joined('\t')),
  blanks: pageOf(joined(' ')),
  'a cell on each line': pageOf((rows) => [HEADS, ...rows].flat().filter(Boolean).join('\n')),
  'tabs with no empty lines': pageOf(joined('\t')).replaceAll('\n\n', '\n'),
  pipes: pageOf(
    (rows) => [piped(HEADS), '|---|---|---|---|---|', ...rows.map(piped)].join('\n'),
    (text) => `## ${text}`,
  ),
  HTML: `<html>${pageOf(
    (rows) => `<table>${HTML_HEAD}${rows.map(tagged).join('')}</table>`,
    (text) => `<h1>${text}</h1>`,
    '<dl><dt>Offset</dt><dd>VOF</dd><dt>Length</dt><dd>VLN</dd><dt>Number</dt><dd>VON</dd></dl>',
  )}</html>`,
  'UTF-16 with CRLF': Buffer.from(`\ufeff${pageOf(joined('\t')).replaceAll('\n', '\r\n')}`, 'utf16le'),
};

test.each(Object.keys(FORMS))('a page with %s gives the same layout as any other', async (form) => {
  const { layout, messages } = await readLayout(FORMS[form]);
  expect(messages).toEqual([]);
  expect(layout).toMatchObject({ types: [200], title: 'Tape pools', fields: { length: 3 } });
  expect(layout.sections).toEqual([
    {
      name: 'i-o-activity',
      description: '',
      once: false,
      locators: [{ offset: { field: 'VOF' }, length: { field: 'VLN' }, count: { field: 'VON' } }],
      fields: [
        { name: 'FLAG', offset: 0, length: 1, format: 'binary', description: ROWS[0][5].replaceAll('\n', ' ') },
        { name: 'DAY', offset: 10, length: 4, format: 'packed-date', description: ROWS[2][5] },
        { name: 'BYTES', offset: 14, length: 8, format: 'binary', description: ROWS[3][5] },
      ],
    },
  ]);
});

corpusTest('the invented page of type 200 is read with no message', async () => {
  const { fields, messages } = await readLayout(readFileSync(corpus('cases/layout/type-200.txt')));
  expect(messages).toEqual([]);
  expect(fields).toEqual(['0 SMF200VOL 6 ebcdic', '6 SMF200MNT 2 binary', '8 SMF200BYT 8 binary']);
});

describe.each(['|', ' '])('with %j between the cells', (separator) => {
  test.each([
    [
      'two heads for the offsets',
      'Offset (Dec.)|Offset (Hex)|Name|Length|Format|Description',
      ['24|18|SIZE|2|binary|Text'],
    ],
    ['a second head row', `${HEAD}\nDec.|Hex.`, ['24|18|SIZE|2|binary|Text']],
    ["MQ's order", 'Offset: Dec|Offset: Hex|Type|Length|Name|Description', ['24|18|Unsigned|2|SIZE|Text']],
    ['an offset in quotes', 'Offset|Name|Length|Format|Description', ["24(X'18')|SIZE|2|Binary|Text"]],
    ['an offset in brackets', 'Offsets|Type/Value|Length|Name|Description', ['24 (x18)|Bitstring|2|SIZE|Text']],
    ['one offset', 'Offset|Name|Length|Format', ['20||4|binary|Spare', '24|SIZE|2|binary']],
    ['a hexadecimal offset alone', 'Offset (Hex)|Name|Length|Format', ['18|SIZE|2|binary']],
    ['the format before the length', 'Offsets|Name|Format|Length', ['24|18|SIZE|BINARY|2']],
    ["MQ's examples", 'Offset: Dec|Offset: Hex|Type|Len|Name|Description|Example', ['24|18|Integer|2|SIZE|Text|14A0']],
    ['a row for a whole header', HEAD, ['0|0|Standard SMF header|24||Text', '24|18|SIZE|2|binary|Text']],
    ['labels', HEAD, ['24|18|ALL|9|Structure|Text', '24|18|HERE|0|Character|Text', '24|18|SIZE|2|binary|Text']],
    ['reserved bytes', HEAD, ['0|0|*|2|binary|Spare', '2|2|-|2||', '4|4|RSV1|2||Reserved.', '24|18|SIZE|2|binary|']],
    ["names of bits under a field's", HEAD, ['24|18|SIZE\nSIZEBIT1\nSIZEBIT2|2|binary|Text']],
    ['change marks', HEAD, ['Start of change24|18|SIZE|Start of change2End of change|binary|TextEnd of change']],
    ['bits as rows', HEAD, ['24|18|SIZE|2|binary|Text', 'Bit|Meaning', '0|Reserved', '1|Set if 8 are in use']],
    ['a list of values', HEAD, ['24|18|SIZE|2|binary|A RACF 8 character id', '1 Uses 4 character names']],
    ['a head that is repeated', HEAD, ['0|0||4||Reserved.', HEAD, '24|18|SIZE|2|binary|Text']],
  ])('a table with %s is read', async (_, head, rows) => {
    const page = layoutPage({ head, rows }).replaceAll('\t', separator === '|' ? '\t' : ' ');
    expect(await readLayout(page)).toMatchObject({ fields: ['24 SIZE 2 binary'], messages: [] });
  });
});

test.each([
  ["Record type 30 (X'1E') - Work", [30]],
  ['# SMF record type 1100', [1100]],
  ['Record types 14 (0E) and 15 (0F): Data sets', [14, 15]],
  ['Tape Manager: the type 201 SMF record', [201]],
])('the title %j gives the types %j', async (title, types) => {
  expect((await readLayout(layoutPage({ title }))).layout.types).toEqual(types);
});

test('under a head with one offset, a name is not taken for the offset in hexadecimal', async () => {
  const rows = ['10|A|1|binary|The first.', '11|B|1|binary|Reserved.', '12|C|2|binary|The last.'];
  const { fields } = await readLayout(layoutPage({ head: 'Offset|Name|Length|Format|Description', rows }));
  expect(fields).toEqual(['10 A 1 binary', '12 C 2 binary']);
});

test.each([
  'Offset: VOF\nLength: VLN\nNumber: VON',
  'It is found by Offset VOF, Length VLN and Number VON.',
  '- Offset\n- VOF\n- Length\n- VLN\n- Number\n- VON - This field is the count.',
  'It follows the section at offset OTHER.\nOffset VOF\nLength VLN\nNumber VON',
  'offset vof\nlength vln\nnumber von',
  'Offset|Length|Number\nVOF|VLN|VON',
  'Triplet information\n\nOffsetVOF\nLengthVLN\nNumberVON',
])('the triplet in %j is found', async (prose) => {
  const { section } = await readLayout(layoutPage({ prose }));
  expect(section.name).toBe('volume');
  expect(section.locators).toEqual([{ offset: { field: 'VOF' }, length: { field: 'VLN' }, count: { field: 'VON' } }]);
});

test.each([
  ['This section appears only once.', true],
  ['It occurs only once per record.', true],
  ['This field will always be “1”.', true],
  ['There is one section per record.', true],
  ['VON is always 1.', true],
  ['This section is not repeated.', true],
  ['The version field is always 1.', false],
  ['It appears once for each volume.', false],
  ['It appears only once per step.', false],
  ['It may appear more than once.', false],
  ['It does not appear only once.', false],
  ['Unlike the product section, which appears only once, this one repeats.', false],
  ['The version number is always 1.', false],
  ['Each volume appears only once.', false],
])('after %j, once is %s', async (sentence, once) => {
  const { section } = await readLayout(layoutPage({ prose: `Offset VOF\nLength VLN\nNumber VON\n${sentence}` }));
  expect(section.once).toBe(once);
});

test('the mark of a footnote is no digit', async () => {
  const { fields } = await readLayout(layoutPage({ rows: ['0|0|SIZE<sup>1</sup>|2<sup>2</sup>|binary|'] }));
  expect(fields).toEqual(['0 SIZE 2 binary']);
});

test.each([
  ['on one line', ['0|0|ONE|4|complex|', '4|4|TWO|4|complex|', '8|8|THREE|*|binary|']],
  ['with a cell on each line', ['0\n0\nONE\n4\ncomplex', '4\n4\nTWO\n4\ncomplex', '8\n8\nTHREE\n*\nbinary']],
])('each row that is left out draws a warning, %s', async (_, rows) => {
  const { messages } = await readLayout(layoutPage({ rows }));
  expect(messages.map((message) => /(\w+) is left out/.exec(message)[1])).toEqual(['ONE', 'TWO', 'THREE']);
});

test('prose never rescales a number', async () => {
  const { fields } = await readLayout(
    layoutPage({ rows: ['0|0|WAIT|4|binary|In hundredths of a second, as 0cyydddF.'] }),
  );
  expect(fields).toEqual(['0 WAIT 4 binary']);
});

test.each([
  ['Sub-type: 2.', [2]],
  ["4.1 Subtype X'0A'", [10]],
  ['Subtypes 2-4 and 7 (07) — Closing a volume', [2, 3, 4, 7]],
  ['Close record (subtype 2)', [2]],
  ['All subtypes', undefined],
  ['Subtype 2 records have no such section', [1]],
  ['Subtype 2 - Open\n\nSubtype 3 - Close', [1]],
])('after subtype 1 and %j, a section is for the subtypes %j', async (text, subtypes) => {
  const rest = `${text}\n\nDrive section\n\nTriplet: 24\n\n${HEAD}\n0|0|UNIT|2|binary|`;
  const { layout } = await readLayout(layoutPage({ heading: 'Subtype 1\n\nVolume section', rest }));
  expect(layout.sections.map(({ locators }) => locators[0].subtypes)).toEqual([[1], subtypes]);
});

test('one file may hold several types', async () => {
  const { layouts } = await readLayout(layoutPage() + layoutPage({ title: 'Record type 201' }));
  expect(layouts.map(({ types, sections }) => [types, sections.length])).toEqual([
    [[200], 1],
    [[201], 1],
  ]);
});

/** Each fault, its warning, and an erratum that settles it. */
const FAULTS = [
  [
    'two triplets',
    { prose: 'Offset VOF\nOffset VLN\nLength VLN\nNumber VON' },
    /names both VOF and VLN/,
    { section: 'volume', locate: { offset: 'VOF' } },
  ],
  [
    'a header of its own with no triplet',
    { heading: 'Job header section', prose: '', rows: ['0|0|ID|4|binary|'] },
    /no triplet/,
    { section: 'job-header', remove: true },
  ],
  ['glued offsets', { rows: ['0|0|ONE|4|binary|', '3220 TWO 4 binary'] }, /looks like a row/, { ignore: ['3220'] }],
  [
    'a dropped format',
    { rows: ['0 0 ONE 4 binary', '4 4 TWO 2 Character count.'] },
    /TWO is left out, since it has no format/,
    { field: 'TWO', format: 'binary' },
  ],
  [
    'a format of two words',
    { rows: ['0 0 ONE 4 unsigned packed Text'] },
    /"unsigned packed" is no known/,
    { field: 'ONE', format: 'packed' },
  ],
  [
    'overlapping fields',
    { rows: ['0|0|ONE|4|binary|', '2|2|TWO|4|binary|'] },
    /:21:1 warning TWO \(bytes 2 to 5\) overlaps ONE/,
    { field: 'TWO', overlay: true },
  ],
  [
    'offsets that disagree',
    { rows: ['24|24|ONE|4|binary|'] },
    /offsets of ONE disagree: they are 24 and 36; using 24/,
    { field: 'ONE', offset: 24 },
  ],
  [
    'a triplet that names no field',
    { prose: 'Offset VOF\nLength VLX\nNumber VON' },
    /names VLX, which is no field.*Did you mean VLN/,
    { section: 'volume', locate: { length: 'VLN' } },
  ],
  [
    'a triplet that lacks a part',
    { prose: 'Offset VOF\nLength VLN' },
    /lacks Number/,
    { section: 'Volume section', locate: { number: 1 } },
  ],
  [
    'a fixed length that leaves a field out',
    { prose: 'Offset: VOF\nLength: 2\nNumber: VON', rows: ['0|0|ONE|4|binary|Text'] },
    /ONE ends beyond its section's length of 2/,
    { section: 'volume', locate: { length: 4 } },
  ],
  ['no triplet', { prose: 'Volumes.' }, /no triplet locates it/, { section: 'volume', locate: { triplet: 24 } }],
  [
    'code in place of a triplet',
    { prose: 'Offset: exit(1)\nLength: 1\nNumber: 1' },
    /is not understood/,
    { section: 'volume', remove: true },
  ],
  [
    'an unknown format',
    { rows: ['0|0|ONE|4|complex|Text'] },
    /"complex" is no known format/,
    { field: 'ONE', format: 'binary' },
  ],
  [
    'a length that varies',
    { rows: ['0|0|ONE|variable|binary|Text'] },
    /length is variable/,
    { field: 'ONE', length: 8 },
  ],
  [
    'a length that its format cannot have',
    { rows: ['0|0|ONE|4|tod-clock|'] },
    /has 4 bytes, and tod-clock has 8/,
    { field: 'ONE', remove: true },
  ],
  ['glued cells', { rows: ['00SMFONE4binaryText'] }, /looks like a row/, { ignore: ['00SMFONE'] }],
  ['glued rows', { rows: ['0|0|ONE|4|binary|Text 4 4 SMFTWO 4 binary Text'] }, /further row/, { ignore: ['0 0 ONE'] }],
  [
    'an offset that is no number',
    { rows: ['0|0|ONE|4|binary|', 'var|var|SMFTWO|4|binary|'] },
    /looks like a row/,
    { ignore: ['var'] },
  ],
  [
    'a name that stands twice',
    { rows: ['0|0|ONE|4|binary|', '4|4|ONE|4|binary|'] },
    /ONE is taken; using ONE_2/,
    { field: 'ONE', rename: 'TWO' },
  ],
  [
    'the name of a header column',
    { heading: 'Type section' },
    /type is taken; using type-2/,
    { section: 'type', rename: 'kind' },
  ],
  [
    'offsets without the RDW',
    { header: ['10|A|SID|4|EBCDIC|'] },
    /SID does not fit the standard header/,
    { field: 'SID', offset: 14 },
  ],
];

describe.each(FAULTS)('a page with %s', (_, parts, warning, erratum) => {
  test('draws a warning', async () => {
    expect((await readLayout(layoutPage(parts))).messages).toEqual([expect.stringMatching(warning)]);
  });

  test('is settled by an erratum', async () => {
    expect(await readLayout(layoutPage(parts), [erratum])).toMatchObject({
      messages: [],
      layout: { errata: { length: 1 } },
    });
  });
});

test('of two offsets that disagree, the one that follows on from the row before is taken', async () => {
  const { fields } = await readLayout(layoutPage({ rows: ['0|0|ONE|10|EBCDIC|', '11|A|TWO|4|binary|'] }));
  expect(fields[1]).toBe('10 TWO 4 binary');
});

test.each([
  ['no title', layoutPage({ title: 'Tape pools' }), /No title says which record type/],
  ['a type past the last', layoutPage({ title: 'Record type 2048' }), /go up to 2047/],
  [
    'an unknown column',
    layoutPage({ head: 'Offset|Name|Length|Scale|Format' }),
    /head of this table is not understood/,
  ],
  ['no head', 'Record type 200\n\n0 0 SMF200LEN 2 binary Length', /no head/],
  ['too many fields', layoutPage({ rows: Array(10_001).fill('0|0|ONE|1|binary|') }), /more than 10000 fields/],
])('a page with %s is refused', async (_, page, error) => {
  expect(await readLayout(page)).toMatchObject({ ok: false, messages: [expect.stringMatching(error)] });
});

test.each([
  [{ field: 'VOX', length: 2 }, /lost its target: there is no such field. Did you mean/],
  [{ section: 'tape', once: true }, /lost its target: there is no such section/],
  [{ field: 'VOL', length: 6 }, /no longer changes anything/],
  [{ field: 'VOL', once: true }, /error .*cannot have once here/],
  [{ field: 'NEW', add: true }, /error .*needs offset, length and format/],
  [{ field: 'VOL', fromat: 'binary' }, /error .*Did you mean format/],
])('the erratum %j is reported', async (erratum, message) => {
  expect((await readLayout(layoutPage(), [erratum])).messages).toEqual([expect.stringMatching(message)]);
});

test('an erratum adds a field', async () => {
  const erratum = { section: 'volume', field: 'WAIT', add: true, offset: 6, length: 4, format: 'hundredths' };
  expect((await readLayout(layoutPage(), [erratum])).fields).toEqual(['0 VOL 6 ebcdic', '6 WAIT 4 hundredths']);
});
