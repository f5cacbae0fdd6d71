import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diff, generate, readModel, render } from 'esy-views/generator';
import { describe, expect, test } from 'vitest';
import { toDescriptor } from '../../../../generator/views/descriptor.js';
import { printFormat } from '../../../../generator/views/model.js';
import { node } from '../../../support/commands.js';
import { esygen } from '../../../support/esygen.js';
import { compile } from '../../../support/compiler.js';
import { corpus, corpusTest } from '../../../support/corpus.js';
import { ddm, ddmLine } from '../../../support/ddms.js';
import { entry, page } from '../../../support/pages.js';
import { asPlainJs } from '../../../support/plain-js.js';
import { project, put, ROOT, scratch } from '../../../support/scratch.js';

const OUR_ERRATA = join(ROOT, 'spec/errata.json');
const errataFile = (...errata) => JSON.stringify({ errata });
const nodeFormat = (format) => errataFile({ view: 'COMMON-DATA', field: 'NODE', format, reason: 'So.' });
const functions = (...names) =>
  entry('FUNCTION', 'A8', `Possible values:\n\nValue|Explanation\n${names.map((it) => `${it}|Acts.`).join('\n')}`);
const SMALL = { 'spec/page.md': page({ name: 'COMMON-DATA', fields: ['NODE|N3||D|'] }) };

/** Reads an edition with our errata, which must draw no diagnostic, and gives its descriptor. */
async function edition(text) {
  const { model, diagnostics } = await readModel({ cwd: scratch({ 'spec/page.txt': text }), builtInErrata: true });
  expect(diagnostics).toEqual([]);
  return toDescriptor(model.views[0]).descriptor;
}

describe('on the edition that they were written for', () => {
  test('they give the same model by name as by path', async () => {
    const cwd = scratch({ 'none.json': errataFile() });
    const pages = join(ROOT, 'spec/*.md');
    const byName = await readModel({ cwd, pages, errata: 'none.json', builtInErrata: true });
    expect(byName).toEqual(await readModel({ cwd, pages, errata: OUR_ERRATA }));
    expect(byName.diagnostics).toEqual([]);
  });

  test('having them both ways draws no diagnostic', async () => {
    expect((await readModel({ cwd: ROOT, pages: 'spec/*.md', builtInErrata: true })).diagnostics).toEqual([]);
  });

  corpusTest("the vendor's pages give the same calls as ours", async () => {
    const calls = async (options) =>
      (await readModel({ cwd: ROOT, ...options })).model.views.map((view) => toDescriptor(view).descriptor);
    const vendors = await calls({ pages: corpus('manual'), builtInErrata: true });
    expect(vendors).toHaveLength(7);
    expect(vendors).toEqual(await calls({ pages: 'spec/*.md' }));
  });

  corpusTest("the whole tour compiles and runs on modules from the vendor's pages", async () => {
    const tour = readFileSync(join(ROOT, 'docs/examples/tour.ts'), 'utf8');
    const main = tour.replace('esy-views/views', './generated/index.js');
    expect(main).not.toBe(tour);
    const cwd = project({ 'main.ts': main });
    const generated = await esygen([corpus('manual'), '--built-in-errata', '--strict'], { cwd });
    expect(generated).toMatchObject({ code: 0, stderr: '' });
    expect(compile([join(cwd, 'main.ts')])).toEqual({});
    const { code, stdout, stderr } = await node([await asPlainJs(join(cwd, 'main.ts'))], { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toMatch(/\d s\n[^]*ledger is ready[^]*gets 615[^]*rolled off[^]*with 0 as[^]*Still here[^]*PAYCALC/);
  });
});

describe('on another edition', () => {
  test.each([
    ['N3', 'N5'],
    ['N9', 'N9'],
    ['P3', 'P5'],
    ['I2', 'N5'],
    ['I4', 'I4'],
    ['N3.1', 'N3.1'],
  ])('a field of %s becomes %s', async (own, result) => {
    const { fields } = await edition(page({ name: 'COMMON-DATA', fields: [`NODE|${own}||D|`] }));
    expect(fields.node.format).toBe(result);
  });

  test('the functions that it has get their statements, and a new one keeps its fields', async () => {
    const rest = functions('CREATE', 'GET', 'RESET');
    const { fields } = await edition(
      page({ name: 'COMMON-DATA', fields: ['FUNCTION|A8||D|', 'PROTECT|A8||D|'], rest }),
    );
    expect(fields.function.values).toEqual([
      { value: 'CREATE', statement: 'PROCESS' },
      { value: 'GET', statement: 'FIND' },
      'RESET',
    ]);
    expect(fields.protect.functions).toEqual(['CREATE', 'RESET']);
  });

  test('its rules for a new function stand beside ours', async () => {
    const fields = ['FUNCTION|A8||D|', 'CVOL|A6||D|Relevant for function CATLG. Required for function MOVE.'];
    const view = await edition(
      page({ name: 'CATALOG-UPDATE', fields, rest: functions('CATLG', 'CONNECT', 'MOVE', 'BLDG') }),
    );
    expect(view.fields.cvol).toMatchObject({
      functions: ['CATLG', 'CONNECT', 'MOVE'],
      required: [{ functions: ['CONNECT'] }, { functions: ['MOVE'] }],
    });
  });

  test('its own text of a code stays', async () => {
    const rest = '## Relevant Error Codes\n\nCode|Text\n830|The spooler is down.';
    expect((await edition(page({ name: 'ACTIVE-JOBS', rest }))).errors).toEqual([
      { code: 830, text: 'The spooler is down.' },
    ]);
  });

  test('a list of ours that lacks its default is left out', async () => {
    const { fields } = await edition(page({ name: 'ARCHIVE', fields: ['BACKUP-TYPE|A1||D|Default is F.'] }));
    expect(fields.backupType).toMatchObject({ default: 'F' });
    expect(fields.backupType.values).toBeUndefined();
  });

  test('a DDM is widened, and values that only extend a list do not close its field', async () => {
    const { fields } = await edition(
      ddm([ddmLine('STATUS', 'A', '8'), ddmLine('USER', 'A', '8')], { name: 'ACTIVE-JOBS' }),
    );
    expect(fields.user.format).toBe('A32');
    expect(fields.status.values).toBeUndefined();
  });

  test('the DDMs of all seven views draw no diagnostic', async () => {
    for (const { name, fields } of (await readModel({ cwd: ROOT, pages: 'spec/*.md', errata: false })).model.views) {
      const lines = fields.map((it) =>
        ddmLine(it.name, it.format.type, `${it.format.length ?? ''}`, { descriptor: 'D' }),
      );
      expect((await edition(ddm(lines, { name }))).name).toBe(name);
    }
  });

  test('a view with a name close to a built-in one is left alone', async () => {
    expect((await edition(page({ name: 'ARCHIVES', fields: ['NODE|N3||D|'] }))).fields.node.format).toBe('N3');
  });
});

describe('the command', () => {
  const settings = (json) => ({ 'esygen.config.json': JSON.stringify(json) });
  const TWO = { 'a.json': nodeFormat('N6'), 'b.json': nodeFormat('N7') };

  test.each([
    [[], {}, 'N3', true],
    [['--built-in-errata'], {}, 'N5', false],
    [[], settings({ builtInErrata: true }), 'N5', false],
    [[], settings({ builtInErrata: false }), 'N3', false],
    [['--no-built-in-errata'], settings({ builtInErrata: true }), 'N3', false],
    [['--no-errata'], settings({ builtInErrata: true }), 'N3', false],
    [['--built-in-errata', '--no-errata'], {}, 'N3', false],
    [['--built-in-errata'], { 'spec/errata.json': nodeFormat('N4') }, 'N4', false],
    [['--errata', OUR_ERRATA], {}, 'N5', false],
    [['--errata', 'b.json', '--errata', 'a.json'], TWO, 'N6', true],
    [['--errata', 'a.json', '--errata', 'c.json'], { ...TWO, 'c.json': errataFile() }, 'N6', true],
    [[], { ...TWO, ...settings({ errata: ['a.json', 'b.json'] }) }, 'N7', true],
  ])('case %#: model %j', async (args, files, format, hints) => {
    const { stdout, stderr } = await esygen(['model', ...args], { cwd: scratch({ ...SMALL, ...files }) });
    expect(printFormat(JSON.parse(stdout).views[0].fields[0].format)).toBe(format);
    expect(/^hint: .*--built-in-errata/m.test(stderr)).toBe(hints);
  });

  test.each([[['--strict']], [['explain', 'COMMON-DATA']], [['diff', 'spec', 'spec']]])(
    '%j hints once and succeeds, and takes the flag',
    async (args) => {
      const cwd = project(SMALL);
      expect(await esygen(args, { cwd })).toMatchObject({ code: 0, stderr: expect.stringMatching(/^hint: .*\n$/) });
      expect(await esygen([...args, '--built-in-errata'], { cwd })).toMatchObject({ code: 0, stderr: '' });
    },
  );

  test('init turns them on', async () => {
    const cwd = project(SMALL);
    await esygen(['init'], { cwd });
    expect((await esygen(['explain', 'COMMON-DATA'], { cwd })).stdout).toMatch(/<built-in errata>:\d+ +Node ids/);
  });
});

test('the cache follows the setting, and keeps the hint', async () => {
  const cwd = project(SMALL);
  await generate({ cwd });
  expect(await generate({ cwd })).toMatchObject({ diagnostics: [], hint: expect.stringContaining('COMMON-DATA') });
  put(cwd, { 'esygen.config.json': '{ "builtInErrata": true }' });
  expect((await generate({ cwd })).files[0].text).toContain("format: 'N5'");
});

test('no path of the package gets into the output', async () => {
  const { files, docs } = await render({ cwd: scratch(SMALL), builtInErrata: true, docs: 'docs' });
  const text = [...files, ...docs].map((it) => it.text).join();
  expect(text).toContain('Node ids have');
  expect(text).not.toMatch(/errata\.json|node_modules/);
});

test('diff applies them to both editions', async () => {
  const cwd = scratch({ ...SMALL, 'new/page.md': page({ name: 'COMMON-DATA', fields: ['NODE|N5||D|'] }) });
  expect((await diff('spec', 'new', { cwd })).changes).toHaveLength(1);
  expect((await diff('spec', 'new', { cwd, builtInErrata: true })).changes).toEqual([]);
});

test("an erratum of the project's that ours make needless is told why", async () => {
  const cwd = scratch({ ...SMALL, 'spec/errata.json': nodeFormat('N5') });
  const { diagnostics } = await readModel({ cwd, builtInErrata: true });
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('after the built-in errata') }]);
});
