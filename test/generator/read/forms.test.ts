import { readdirSync, readFileSync } from 'node:fs';
import { formatDiagnostic, generate, readModel, render } from 'esy-views/generator';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { corpus, corpusTest } from '../../support/corpus.js';
import { writePage } from '../../support/page-writer.js';
import { entry, page, readPage } from '../../support/pages.js';
import { views } from '../../support/random-views.js';
import { ROOT, scratch } from '../../support/scratch.js';

const PAGE = page({
  fields: ['FUNCTION|A8||D|Required.', 'QUEUE|A8|M/3|D|Relevant for function START.', 'SIZE|N5|||'],
  rest: [
    'Additional Fields Supported for BS2000/OSD\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nTRAY|B2|||\n\n',
    'Relevant Error Codes\n\nCode|Text|OS/390|BS2000/OSD\n601|Größe – falsch.|X|\n602|Jam.||X\n\nField Descriptions\n\n',
    entry('FUNCTION', 'A8', 'What to do. Possible values:\n\nValue|Explanation\nSTART|Begins “at once”.\nSTOP|'),
    entry('QUEUE', 'A8', 'A name. Possible values:\n\n- FAST\n- SLOW'),
  ].join(''),
});

const HEADINGS =
  /^(?:#+ )?(?:Common Fields|Additional Fields|Relevant Error|Field Desc|Dictionary|Field Name|Code\t|Value\t|Option\t).*$/gm;
const WINDOWS_1252_BYTES = { '–': '\x96', '“': '\x93', '”': '\x94' };

/** The ways in which an editor or a browser may change a page when it saves it. */
const SAVED_FORMS = {
  'UTF-8 with a mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16, big-endian and with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': (text) =>
    Buffer.from(
      text.replace(/[–“”]/g, (it) => WINDOWS_1252_BYTES[it]),
      'latin1',
    ),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0').replace(/\t(?=[\t\n])/g, '\t\u00a0'),
  'headings in capitals': (text) => text.replace(HEADINGS, (line) => line.toUpperCase()),
  'headings in lower case': (text) => text.replace(HEADINGS, (line) => line.toLowerCase()),
  'trimmed lines': (text) => text.replace(/[\t ]+$/gm, ''),
  'spaces at the ends of lines': (text) => text.replaceAll('\n', '  \n'),
  'no empty lines': (text) => text.replace(/\n+/g, '\n'),
  'an empty line after each': (text) => text.replaceAll('\n', '\n\n'),
  'no bullets and no heading marks': (text) => text.replace(/^(?:-|#+) /gm, ''),
  'four spaces for each tab': (text) => text.replaceAll('\t', '    '),
  'navigation around it': (text) =>
    `Home\nProducts | Support\n\nVersion 3.7.1\n\n${text}\n\nPrevious | Next\nCopyright © Someone\n`,
};

async function modules(files, errata = false) {
  const { files: rendered, diagnostics } = await render({ cwd: scratch(files), pages: '.', errata });
  expect(diagnostics.map(formatDiagnostic)).toEqual([]);
  return rendered;
}

test.each(Object.keys(SAVED_FORMS))('a page saved with %s gives the same modules', async (form) => {
  expect(await modules({ page: SAVED_FORMS[form](PAGE) })).toEqual(await modules({ page: PAGE }));
});

corpusTest("the manual's seven pages give the same modules in every saved form", async () => {
  const pagesSavedBy = (resave) => {
    const names = readdirSync(corpus('manual'));
    return Object.fromEntries(names.map((name) => [name, resave(readFileSync(corpus('manual', name), 'utf8'))]));
  };
  const errata = `${ROOT}/spec/errata.json`;
  const modelOf = (files) => readModel({ cwd: scratch(files), pages: '.', errata });
  const clean = pagesSavedBy((text) => text);
  expect(await modules(clean, errata)).toHaveLength(8);
  // Modules are made from the model alone, so equal models give equal modules.
  const wanted = await modelOf(clean);
  for (const [form, resave] of Object.entries(SAVED_FORMS))
    expect.soft(await modelOf(pagesSavedBy(resave)), form).toEqual(wanted);
});

test('a page as a browser saves it gives the same modules', async () => {
  const html = `<!DOCTYPE html><html><head><title>Docs</title><script>if (a<b) x = "<table>"</script></head><body>
    <nav><a href="/">HOME</a></nav><table><tr><td><ul><li><a href="#e">Relevant Error Codes</a></ul></td><td>
    <h1><a name="top"></a>Printer</h1>
    <table><tr><th>File<td>77<tr><th>Op-Sys<td>z/OS,
      BS2000 (not on z/VSE)<tr><th>Statement<td><code>FIND</code>, <code>PROCESS</code><tr><th>Task<td><p>Runs <!-- no -->printers.</p></table>
    <h2>Fields</h2>
    <table><thead><tr><th>Dictionary<br>Field Name<th>F/L<th>Mu<th>DE<th>Remarks</thead>
      <tr><td>FUNCTION<td>A8<td>&nbsp;<td>D<td>Required.
      <tr><td><a href="#q">QUEUE</a><td>A8<td>M3<td>D<sup>*</sup><td>Relevant for function <b>START</b>.
      <tr><td>SIZE<td>N5.0<td colspan="3"></table>
    <h2>Fields (BS2000 only)</h2>
    <table><tr><th>Dictionary Field Name<th>F/L<th>Mu<th>DE<th>Remarks<tr><td>TRAY<td>B2<td><td><td></table>
    <h2>Relevant Error Codes</h2>
    <table><tr><th>Code<th>Text<th>z/OS<th>BS2000<tr><td>601<td>Gr&ouml;&szlig;e &ndash; falsch.<td>X<td><tr><td>602<td>Jam.<td><td>X</table>
    <h2>Field Descriptions</h2>
    <table><tr><th>Field Name<th>Format/Length<th>Operating System<tr><td>FUNCTION<td>(A8)<td>
      <tr><td colspan="3"><p>What to do.<p>Possible values:
        <table><tr><th>Values<th>Explanation<tr><td>START<td>Begins “at once”.<tr><td>STOP<td></table></table>
    <table><tr><th>Field Name<th>Format/Length<th>Operating System<tr><td>QUEUE<td>(A8) M3<td>z/OS and BS2000</table>
    <p>A name. Possible values:</p><ul><li><p>FAST</p><li>SLOW</ul>
    </td></tr></table><div class="footer">All rights reserved</div></body></html>`;
  const wanted = await modules({ page: PAGE });
  expect(await modules({ 'page.html': html, 'page_files/site.js': 'x' })).toEqual(wanted);
  expect(await modules({ page: html.replace(/\n\s*/g, ' ') })).toEqual(wanted);
});

test('Markdown may hold a table as HTML, or one with no outer pipes', async () => {
  const rest =
    'Code | Text\n--- | ---\n601 | Jam.\n\n<table>\n<tr><th>Field Name<th>Type/Length\n<tr><td>QUEUE<td>(A9)\n</table>\n\nA name.';
  const { view, field, messages } = await readPage(page() + rest);
  expect(view.errors[0].text).toBe('Jam.');
  expect(field('QUEUE').description).toBe('A name.');
  expect(messages).toEqual([expect.stringMatching(/^page.md:20:14 warning QUEUE is A9/)]);
});

const ALL = 'z/OS, z/VSE, BS2000';
/** A page whose field FORM stands in a table under `heading`. */
const formFieldUnder = (heading) => ({
  systems: ALL,
  rest: `${heading}\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nFORM|A4||D|`,
});
/** A view whose second field is FORM and has these facts. */
const withFormField = (facts) => ({ fields: [{}, { name: 'FORM', ...facts }] });

test.each([
  ['a view with no Op-Sys row is for all systems', { systems: '' }, { systems: [], fields: [{ systems: [] }] }],
  [
    'a sentence after the list in Op-Sys adds no system',
    { systems: 'z/OS and z/VSE. Not yet on BS2000.' },
    { systems: ['OS/390', 'VSE/ESA'] },
  ],
  [
    'brackets and a run-on sentence in Op-Sys add no system',
    { systems: 'z/OS (JES2 only), z/VSE BS2000 is not supported.' },
    { systems: ['OS/390', 'VSE/ESA'] },
  ],
  [
    'a heading may give a version after its system',
    formFieldUnder('Additional Fields Supported for z/OS 2.1 and above'),
    withFormField({ systems: ['OS/390'] }),
  ],
  [
    'a label above a field table names its system',
    formFieldUnder('z/VSE only:'),
    withFormField({ systems: ['VSE/ESA'] }),
  ],
  [
    'the remark "Not for" takes a system from a field',
    { fields: ['A-A|A1||D|', 'FORM|A4||D|Not for BS2000.'] },
    withFormField({ systems: ['OS/390'] }),
  ],
  [
    'remarks may continue on the lines under their row',
    { fields: ['A-A|A1||D|', 'A switch.', '', 'Required.', '', 'FORM|A4||D|', 'Required.'] },
    { fields: [{ required: [{}] }, { required: [{}] }] },
  ],
  [
    'a footnote goes to the row with the same number of asterisks',
    { fields: ['A-A|A1||D*|', 'FORM|A4||D|**', '', '* Old.', '', '** z/OS only.'] },
    withFormField({ systems: ['OS/390'] }),
  ],
  [
    'an error text may wrap before its marks',
    { rest: 'Code|Text|z/OS|BS2000\n601|Wrong (DSORG\nRECFM).||X' },
    { errors: [{ text: 'Wrong (DSORG RECFM).', systems: ['BS2000/OSD'] }] },
  ],
  [
    'the Statement row may be a sentence',
    { statement: 'Use PROCESS to start, and FIND to look.' },
    { statements: ['FIND', 'PROCESS'] },
  ],
  [
    '"process" in lower case is no statement next to FIND',
    { statement: 'FIND, to find each process' },
    { statements: ['FIND'] },
  ],
  [
    'a heading may name its system in brackets',
    formFieldUnder('Fields (z/OS only)'),
    withFormField({ systems: ['OS/390'] }),
  ],
  [
    'a heading may say "Field" in the singular',
    formFieldUnder('Additional Field Supported for BS2000'),
    withFormField({ systems: ['BS2000/OSD'] }),
  ],
  [
    'a heading may be in lower case and list several systems',
    formFieldUnder('Additional fields supported for z/OS, z/VSE'),
    withFormField({ systems: ['OS/390', 'VSE/ESA'] }),
  ],
  [
    'a Markdown heading may join systems with "and"',
    formFieldUnder('### Additional Fields for z/OS and z/VSE'),
    withFormField({ systems: ['OS/390', 'VSE/ESA'] }),
  ],
  [
    'formats may have decimals, and occurrences need no slash',
    { fields: ['A-A|N5.0|||', 'B-B|N5.2|M7||', 'C-C|B120|M/10||'] },
    { fields: [{ format: { length: 5 } }, { format: { decimals: 2 }, occurrences: 7 }, { occurrences: 10 }] },
  ],
  [
    'a single footnote goes to every marked row',
    { fields: ['A-A|A1||D*|', 'B-B|A1||D|*', 'C-C|A1||*|', '', '* Only with a licence.'] },
    { fields: [{ descriptor: true }, { remarks: 'Only with a licence.' }, { remarks: 'Only with a licence.' }] },
  ],
  [
    'the remark "only" restricts a field to a system',
    { fields: ['A-A|A1||D|', 'FORM|A4||D|z/OS only.'] },
    withFormField({ systems: ['OS/390'] }),
  ],
  [
    'the remark "only" also holds in a view with no Op-Sys row',
    { systems: '', fields: ['A-A|A1||D|', 'FORM|A4||D|z/OS only.'] },
    withFormField({ systems: ['OS/390'] }),
  ],
  [
    'each line of remarks may be for its own system',
    { fields: ['A-A|A1||D|BS2000: Optional.', 'z/OS: Required.', 'FORM|A4||D|'] },
    { fields: [{ required: [{ systems: ['OS/390'] }] }, { required: [] }] },
  ],
  [
    'a <br> separates the remarks for two systems',
    { fields: ['A-A|A1||D|', 'FORM|A4||D|BS2000: Optional<br>z/OS: Required'] },
    withFormField({ required: [{ systems: ['OS/390'] }] }),
  ],
  [
    'an error code may have several texts',
    { rest: 'Code|Text|z/OS|BS2000\n601|One.|X|\n601|Two.|X|\n601|Three.||X' },
    { errors: [{ text: 'One.' }, { text: 'Two.' }, { text: 'Three.', systems: ['BS2000/OSD'] }] },
  ],
  [
    'an error table needs no columns for systems',
    { systems: '', rest: 'Code|Text\n601|One.' },
    { errors: [{ code: 601, systems: [] }] },
  ],
  [
    'an error text may wrap in a table with only spaces',
    { rest: 'Code Text z/OS BS2000\n601 A text that\nwraps. X X' },
    { errors: [{ text: 'A text that wraps.', systems: ['OS/390', 'BS2000/OSD'] }] },
  ],
])('%s', async (_, parts, wanted) => {
  const { view, messages } = await readPage(page(parts));
  expect(messages).toEqual([]);
  expect(view).toMatchObject(wanted);
});

test.each([
  [
    'marks whose empty cells are lost',
    page({ rest: 'Code Text z/OS BS2000\n601 Jam. X' }),
    /cannot be told which system error 601 is marked for/,
  ],
  [
    'a short row of pipes',
    `${page()}| Code | Text | z/OS | BS2000 |\n|-|-|-|-|\n| 601 | Jam. | X |`,
    /fewer cells than the head/,
  ],
  ['a row broken across lines', page({ rest: 'Code|Text|z/OS|BS2000\n601|Jam.\nX' }), /"X" is no whole row/],
  ['a line for each cell', PAGE.replaceAll('\t', '\n'), /error .*(broken across lines|No header)/],
  ['no header', PAGE.replace(/^File[^]*?Task.*/m, ''), /No header stands above this field table/],
  ['no title', PAGE.replace('# PRINTER', ''), /No view name/],
  [
    'UTF-32',
    Buffer.from([...PAGE].flatMap((it) => [it.charCodeAt(0), 0, 0, 0])),
    /no text in UTF-8, UTF-16 or Windows-1252/,
  ],
  ['a stray byte in UTF-8', Buffer.concat([Buffer.from(PAGE), Buffer.of(0xe4)]), /no text in UTF-8/],
  ['a PDF', '%PDF-1.7\n', /This is a PDF/],
  ['more than 8 MiB', PAGE + ' '.repeat(2 ** 23), /larger than 8 MiB/],
  ['deep lists', `${PAGE}\n${'- '.repeat(5000)}x`, /nest more than 200 deep/],
  ['deep elements', `<html>${'<div>'.repeat(100_000)}`, /nest more than 200 deep/],
])('a page with %s is refused, with the cause', async (_, text, message) => {
  const { ok, messages } = await readPage(text);
  expect(messages.join('\n')).toMatch(message);
  expect(ok).toBe(false);
});

test('one description for several fields draws a warning', async () => {
  const { ok, messages } = await readPage(page({ rest: entry('TOKEN-1 - TOKEN-3', 'A8', 'Words.') }));
  expect(messages).toEqual([expect.stringContaining('is not the name of one field')]);
  expect(ok).toBe(true);
});

test('several views may stand in one file', async () => {
  const other = page({ name: 'OTHER' });
  expect(await modules({ both: `${PAGE}\n${other}` })).toEqual(await modules({ a: PAGE, b: other }));
});

test('a view that stands in two files is an error', async () => {
  const other = page({ name: 'OTHER' });
  const { diagnostics } = await generate({ cwd: scratch({ 'spec/a.md': PAGE, 'spec/b.md': other + page() }) });
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    'spec/b.md:14:1 error PRINTER has two pages, spec/a.md:1 and spec/b.md:14. Keep one.',
  ]);
});

test('in a folder, what is no page is passed over with a note', async () => {
  const cwd = scratch({
    'spec/a.md': PAGE,
    'spec/a.md~': PAGE,
    'spec/README.md': `# Pages\n\nFile them here.\n\n\`\`\`\n${PAGE}\`\`\``,
    'spec/logo.png': Buffer.of(137, 80, 0, 0),
  });
  const { ok, diagnostics } = await generate({ cwd, strict: true });
  expect(diagnostics.map(({ file, severity }) => `${file} ${severity}`)).toEqual([
    'spec/README.md note',
    'spec/logo.png note',
  ]);
  expect(ok).toBe(true);
});

test('a very long table and long runs of markup are read', async () => {
  const fields = Array.from({ length: 20_000 }, (_, index) => `F-${index}|A8||D|`);
  const noise = ['*', '[', '*a ', '[a](', '`', '<b ', '_', ' ', 'A, ', 'Possible values '].map(
    (piece) => `x${piece.repeat(20_000)}x`,
  );
  const { ok, view } = await readPage(page({ fields, rest: entry('F-0', 'A8', noise.join('\n\n')) }));
  expect(ok).toBe(true);
  expect(view.fields.length).toBe(20_000);
  expect(view.fields[0].description).toContain('*'.repeat(20_000));
});

/** Inserts text at a position. A `length` of up to 15 also deletes that many characters there. */
function mutate(text, [position, length, inserted]) {
  const start = position % text.length;
  const deleted = length > 15 ? 0 : length;
  return text.slice(0, start) + inserted + text.slice(start + deleted);
}

test('a mutated page gives diagnostics or modules, and never a crash', async () => {
  const piece = fc.constantFrom(
    '',
    '\t',
    '\n',
    '|',
    ' ',
    '*',
    '`',
    '\\',
    '<table>',
    '</td>',
    '# ',
    '- ',
    'X',
    '0',
    '(',
    '\u00a0',
    'z/OS',
    'Required ',
    'Possible values: ',
    'constructor',
  );
  const mutations = fc.array(fc.tuple(fc.nat(), fc.nat(30), piece), { minLength: 1, maxLength: 8 });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      views,
      fc.constantFrom('tabs', 'pipes', 'html', 'aligned spaces'),
      mutations,
      async (view, kind, changes) => {
        const text = changes.reduce(mutate, writePage(view, kind));
        const { ok, files, diagnostics } = await render({ cwd: scratch({ page: text }), pages: 'page' });
        expect(ok ? files.length : diagnostics.length).toBeGreaterThan(0);
        for (const { line, column } of diagnostics) expect(Math.min(line, column)).toBeGreaterThan(0);
        outcomes.add(ok);
      },
    ),
    { numRuns: 200 },
  );
  expect(outcomes.size).toBe(2);
});
