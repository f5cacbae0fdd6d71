// Invented pages in the styles of IBM's newer record types. In a page, a line with `|` is a row, and `#` marks a heading.
import { describe, expect, test } from 'vitest';
import { describeLocator } from '../../../generator/records/wording.js';
import { HEAD, layoutPage, readLayout } from '../../support/layouts.js';

const isTable = (block) => block.includes('|');
const rowsOf = (block) => block.split('\n').map((row) => row.split('|'));
const plain = (separator) => (block) => block.replace(/^# /, '').replaceAll('|', separator);

function piped(block) {
  if (!isTable(block)) return block;
  const [head, ...rows] = rowsOf(block).map((cells) => `| ${cells.join(' | ')} |`);
  return [head, '|---|---|---|---|---|', ...rows].join('\n');
}

function tagged(block) {
  if (!isTable(block)) return block.startsWith('# ') ? `<h2>${block.slice(2)}</h2>` : `<p>${block}</p>`;
  const cell = (text, _, { length }) => `<td${length === 1 ? ' colspan="6"' : ''}>${text}</td>`;
  const rows = rowsOf(block).map((cells) => `<tr>${cells.map(cell).join('')}</tr>`);
  return `<table>${rows.join('')}</table>`;
}

const FORMS = { tabs: plain('\t'), spaces: plain(' '), pipes: piped, HTML: tagged };

const errataIn = (messages) =>
  messages.map((message) => JSON.parse(/erratum (?:such as )?(\{.*\})\.$/.exec(message)[1]));
const placesOf = ({ sections }) =>
  Object.fromEntries(sections.map(({ name, locators }) => [name, locators.map(describeLocator).join('; ')]));

const triplet = (at, name, label, remark = '') =>
  [
    [at, `${name}O`, 4, `Offset to ${label} section from RDW.`],
    [at + 4, `${name}L`, 2, `Length of ${label} section.`],
    [at + 6, `${name}N`, 2, `Number of ${label} sections${remark}.`],
  ]
    .map(([offset, field, length, text]) => [offset, offset.toString(16).toUpperCase(), field, length, 'binary', text])
    .map((cells) => cells.join('|'))
    .join('\n');
const place = (name) => `Offset: ${name}O, Length: ${name}L, Number: ${name}N`;
const section = (heading, name) => `# ${heading}\n\n${HEAD}\n0|0|${name}|4|binary|A number.`;

const MONITOR = `# Record type 200 (C8) — Pump activity

# Header/Self-defining section

${HEAD}
22|16|STY|2|binary|Record subtype.
${triplet(28, 'PR', 'Monitor Product')}
Individual header extension for subtype 1:
${triplet(36, 'PC', 'pump control')}
${triplet(44, 'PD', 'pump data')}
Individual header extension for subtypes 2 - 3:
${triplet(36, 'VD', 'valve')}

${section('Monitor product section', 'VERSION')}

${section('Valve Data Section', 'VALVE')}

# Subtype 1 — Pumps

${section('Pump control section', 'MODE')}

${section('Pump data sections', 'PUMP')}`;

const USAGE = `# Record type 200 (C8) — Usage

# Header section

${HEAD}
22|16|STY|2|binary|Record subtype.
24|18|SDL|2|binary|Length of self-defining section.
26|1A||2||Reserved.

# Self-defining section

${HEAD}
${triplet(0, 'SI', 'Site ID', ' (1)')}
${triplet(8, 'UD', 'first Flow or Level Data')}

${section('Site ID section', 'SITE')}

${section('Flow data section', 'FLOW')}`;

const network = (subtype, label) => `# ${label} record (subtype ${subtype})

Offset|Name|Length|Format|Description
0(X'0')|Standard SMF Header|24||Standard SMF header
Self-defining section
28(X'1C')|IdOff|4|Binary|Offset to stack identification section
32(X'20')|IdLen|2|Binary|Length of stack identification section
34(X'22')|IdNum|2|Binary|Number of stack identification sections
36(X'24')|S1Off|4|Binary|Offset to ${label} section
40(X'28')|S1Len|2|Binary|Length of ${label} section
42(X'2A')|S1Num|2|Binary|Number of ${label} sections

Table 2. ${label} specific section

Offset|Name|Length|Format|Description
0(X'0')|Port${subtype}|2|Binary|The port`;

const NETWORK = `# Record type 200

${network(1, 'Link start')}

${network(2, 'Link end')}

${section('Common stack identification section', 'STACK')}`;

const NAMELESS = `# Record type 200

Offset|Length|Format|Description
24(X'18')|4|Binary|Bytes sent
28(X'1C')|2|Binary|Reserved
30(X'1E')|8|EBCDIC|Name of the link`;

describe.each(Object.entries(FORMS))('with %s', (form, write) => {
  const read = (page, errata) =>
    readLayout(page.split('\n\n').map(write).join('\n\n'), errata, form === 'HTML' ? 'page.html' : 'page.txt');

  test("the header's rows locate sections, in the subtypes whose extension has them", async () => {
    const { layout, messages } = await read(MONITOR);
    expect(messages).toEqual([]);
    expect(placesOf(layout)).toEqual({
      'monitor-product': place('PR'),
      'valve-data': `Subtype: 2 or 3, ${place('VD')}`,
      'pump-control': `Subtype: 1, ${place('PC')}`,
      'pump-data-sections': `Subtype: 1, ${place('PD')}`,
    });
    const subtypes = Object.fromEntries(layout.fields.map((field) => [field.name, field.subtypes]));
    expect(subtypes).toMatchObject({ PRN: undefined, PCO: [1], PDN: [1], VDO: [2, 3] });
  });

  test('a self-defining section that counts from its own start decodes after the offered errata', async () => {
    const errata = errataIn((await read(USAGE)).messages);
    const { layout, messages } = await read(USAGE, errata);
    expect(placesOf(layout)).toEqual({
      'self-defining': 'Offset: 28, Length: rest, Number: 1',
      'site-id': place('SI'),
      'flow-data': place('UD'),
    });
    expect(messages).toEqual([expect.stringMatching(/note The section site-id is an array/)]);
    const settled = await read(USAGE, [...errata, ...errataIn(messages)]);
    expect(settled.messages).toEqual([]);
    expect(settled.layout.sections.map(({ once }) => once)).toEqual([true, true, false]);
  });

  test('each subtype may have a header of its own, with the same names', async () => {
    const { layout, messages } = await read(NETWORK);
    expect(messages).toEqual([]);
    expect(placesOf(layout)).toEqual({
      'link-start-specific': 'Subtype: 1, Offset: S1Off, Length: S1Len, Number: S1Num',
      'link-end-specific': 'Subtype: 2, Offset: S1Off, Length: S1Len, Number: S1Num',
      'common-stack-identification': 'Subtype: 1 or 2, Offset: IdOff, Length: IdLen, Number: IdNum',
    });
  });

  test('a table with no Name column says so, and decodes after the offered errata', async () => {
    const first = await read(NAMELESS);
    expect(first.ok).toBe(false);
    expect(first.messages.join()).toContain('no Name column');
    const errata = errataIn(first.messages.filter((message) => message.includes('"add"')));
    const { layout, messages } = await read(NAMELESS, errata);
    expect(messages).toEqual([]);
    expect(layout.fields).toMatchObject([
      { name: 'BYTES_SENT', offset: 24, length: 4, format: 'binary' },
      { name: 'NAME_LINK', offset: 30, length: 8, format: 'ebcdic' },
    ]);
  });
});

const PUMP = triplet(32, 'PU', 'pump');

test.each([
  ['another origin', PUMP.replace('from RDW', 'from the start of the site section')],
  ['an offset without the RDW', PUMP.replace('from RDW', '(not including the RDW)')],
  ['the length of all', PUMP.replace('Length of', 'Length of all')],
  ['a number of something else', PUMP.replace('Number of pump', 'Number of valve')],
  ['further words', triplet(32, 'PU', 'pump control')],
  ['two triplets', `${PUMP}\n${triplet(40, 'P2', 'pump')}`],
])('with %s, the triplet is only offered', async (_, rows) => {
  const { layout, messages } = await readLayout(layoutPage({ header: [rows], heading: 'Pump section', prose: '' }));
  expect(layout.sections).toEqual([]);
  expect(errataIn(messages)).toMatchObject([
    { section: 'pump', locate: { offset: 'PUO', length: 'PUL', number: 'PUN' } },
  ]);
});

test('a triplet whose names stand twice is offered by its offset', async () => {
  const header = [triplet(32, 'PU', 'valve'), triplet(40, 'PU', 'pump')];
  const { messages } = await readLayout(layoutPage({ header, heading: 'Pump section', prose: '' }));
  expect(errataIn(messages).at(-1)).toMatchObject({ section: 'pump', locate: { triplet: 40 } });
});

test('a triplet that the prose names in an extension is read only in its subtypes', async () => {
  const header = ['22|16|STY|2|binary|Subtype.', 'Individual header extension for subtype 4:'];
  const { section, messages } = await readLayout(layoutPage({ header }));
  expect(messages).toEqual([]);
  expect(section.locators).toMatchObject([{ subtypes: [4] }]);
});

test.each([true, false])('prose that suggests one occurrence draws a note, until once is %s', async (once) => {
  const page = layoutPage({ prose: 'Offset VOF\nLength VLN\nNumber VON - It is 0 or 1, if there is a volume.' });
  const { section, messages } = await readLayout(page);
  expect(section.once).toBe(false);
  expect(messages).toEqual([expect.stringMatching(/ note .*"once": true/)]);
  expect(await readLayout(page, [{ section: 'volume', once }])).toMatchObject({ section: { once }, messages: [] });
});

test.each([
  ['4|4||2|binary|Pump speed.', '4 PUMP_SPEED 2 binary'],
  ['4|4||2||Status flags.', '4 STATUS_FLAGS 2 binary'],
  ['4|4|TWO|8|C|The site.', '4 TWO 8 ebcdic'],
  ['4 4 TWO 8 Character string naming the site', '4 TWO 8 ebcdic'],
  ['3220SMFTWO4binaryText', '32 SMFTWO 4 binary'],
])('the erratum offered for the row %j puts it in', async (row, field) => {
  const page = layoutPage({ rows: ['0|0|ONE|4|binary|First.', row] });
  const errata = errataIn((await readLayout(page)).messages);
  expect(await readLayout(page, errata)).toMatchObject({ fields: ['0 ONE 4 binary', field], messages: [] });
});

test('a format that may begin the description is kept, with a note that its erratum ends', async () => {
  const page = layoutPage({ rows: ['0 0 ONE 4 Binary First.', '4 4 TWO 4   Address of the site'] });
  const { fields, messages } = await readLayout(page);
  expect(fields).toEqual(['0 ONE 4 binary', '4 TWO 4 binary']);
  expect(messages).toEqual([expect.stringMatching(/ note TWO .*"Address" may be the first word/)]);
  expect(await readLayout(page, errataIn(messages))).toMatchObject({ fields, messages: [] });
});

test.each(['pump', 'pump detail'])("the triplet of the %s section leaves an occurrence's own length", async (label) => {
  const page = `# Record type 200\n\n${HEAD}\n${triplet(28, 'P', label)}\n\n# Pump section\n\nLength: SIZE\n\n${HEAD}\n0|0|SIZE|2|binary|Bytes.`;
  const text = page.split('\n\n').map(FORMS.tabs).join('\n\n');
  const { section, messages } = await readLayout(text, errataIn((await readLayout(text)).messages));
  expect(messages).toEqual([]);
  expect(section.locators).toMatchObject([{ offset: { field: 'PO' }, length: { field: 'SIZE' } }]);
});

test.each(['4|float', '4|packed-time', '8|packed-time'])(
  'the format settles the size of two elements in %s',
  async (cells) => {
    const { section, messages } = await readLayout(layoutPage({ rows: [`0|0|TWO (2)|${cells}|Values.`] }));
    expect(messages).toEqual([]);
    expect(section.fields).toMatchObject([{ elements: 2, length: 8 }]);
  },
);

test('a table that opens with the standard header is the header, whichever of its fields have names', async () => {
  const rows = "0(X'0') Standard header 24 Binary Standard header\n14(X'E') SYS 4 EBCDIC The system";
  const page = `Record type 200\n\nCommon format\n\nOffset Name Length Format Description\n${rows}`;
  expect((await readLayout(page)).messages).toEqual([]);
});

test("the rows of another subtype's extension neither size an array nor follow a variable text", async () => {
  const first = ['Header extension for subtype 1:', '36|24|ONE|4|binary|A.', '44|2C|TWO|4|binary|B.'];
  const second = ['Header extension for subtype 2:', '32|20|PAIR (2)|4|binary|C.', '40|28|TEXT|variable|EBCDIC|D.'];
  const page = ['Record type 200\n\nHeader section\n\nLength: 48\n', HEAD, ...first, ...second].join('\n');
  const { layout, messages } = await readLayout(FORMS.tabs(page));
  expect(messages).toEqual([]);
  expect(layout.fields.slice(2)).toMatchObject([{ name: 'PAIR', length: 8 }, { variable: true }]);
});
