import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CommonData } from 'esy-views/views';
import { describe, expect, test } from 'vitest';
import { ESYCTL, esyctl, esyctlProcess, node, TSX } from '../../support/commands.js';
import { esygen } from '../../support/esygen.js';
import { project, put, ROOT } from '../../support/scratch.js';

const PRINTER = {
  name: 'PRINTER',
  file: 77,
  systems: ['OS/390'],
  statements: ['FIND', 'PROCESS'],
  fields: { queue: { name: 'QUEUE', format: 'A8', descriptor: true } },
  errors: [{ code: 901, text: 'Queue is full.' }],
};

const viewModule = (view) => `export const View = ${JSON.stringify(view)};`;

/** A module that has `View` and `service`, and ends with the given exports. */
const serviceModule = (exports = 'export { service };') => `
  import { serve } from 'esy-views';
  import { View } from './view.js';
  const service = serve(View, {
    find: () => [{ queue: 'A' }, { queue: 'B' }],
    process: ({ queue }, call) => (queue === 'FULL' ? call.fail(901, 'Wait.') : { queue }),
  });
  ${exports}`;

const printerProject = (files = {}) =>
  project({ 'view.js': viewModule(PRINTER), 'service.js': serviceModule(), ...files });

const modules = (...files) => files.flatMap((file) => ['--module', file]);
const FIND = ['find', 'PRINTER', 'QUEUE=B', '--format', 'jsonl'];
const FOUND = { code: 0, stdout: '{"queue":"B"}\n', stderr: '' };

describe("with a user's service", () => {
  const call = (args, options = {}) =>
    esyctl([...modules('service.js'), ...args], { cwd: printerProject(), ...options });

  test('describe lists its view after the built-in ones', async () => {
    expect((await call(['describe'])).stdout).toMatch(/^ACCOUNTING [^]*^PRINTER +77 +FIND, PROCESS +OS\/390\n$/m);
  });

  test("describe shows its view's fields and codes", async () => {
    expect((await call(['describe', 'printer'])).stdout).toMatch(/^QUEUE +A8 +D$[^]*^901 +Queue is full/m);
  });

  test('find searches its view', async () => {
    expect(await call(FIND)).toEqual(FOUND);
  });

  test('process prints its row', async () => {
    expect((await call(['process', 'PRINTER', 'QUEUE=A'])).stdout).toBe('QUEUE\n-----\nA\n');
  });

  test('a table of an empty row has columns even if the view has no ERROR-CODE', async () => {
    expect((await call(['process', 'PRINTER'])).stdout).toMatch(/^QUEUE\n/);
  });

  test("its failure is one line with the page's text", async () => {
    const result = await call(['process', 'PRINTER', 'QUEUE=FULL']);
    expect(result).toEqual({ code: 1, stdout: '', stderr: 'PRINTER 901 Queue is full. Wait.\n' });
  });

  test('run answers calls of its view', async () => {
    const { stdout } = await call(['run'], { input: '{"process":"PRINTER","using":{"queue":"A"}}\n' });
    expect(JSON.parse(stdout)).toEqual({ errorCode: 0, errorText: '', rows: [{ queue: 'A' }] });
  });

  test("a misspelling of its view's name gets a suggestion", async () => {
    expect((await call(['describe', 'PRINTR'])).stderr).toBe('There is no view "PRINTR". Did you mean PRINTER?\n');
  });
});

test('--module may stand after the command', async () => {
  expect(await esyctl([...FIND, ...modules('service.js')], { cwd: printerProject() })).toEqual(FOUND);
});

test('--module before the command and after it add up', async () => {
  const cwd = printerProject({ 'other.js': viewModule({ ...PRINTER, name: 'OTHER' }) });
  const { stdout } = await esyctl([...modules('view.js'), 'describe', ...modules('other.js')], { cwd });
  expect(stdout).toMatch(/^PRINTER .*\nOTHER /m);
});

test.each([
  ['the default export', 'export default service;'],
  ['in an array', 'export const all = [View, service];'],
  ['in an object', 'export default { services: [service], port: 1, none: null };'],
  ['in an object that holds itself', 'export const all = { service }; all.all = all;'],
  ['in a namespace', "export * as all from './service.js';"],
])('a service is found if it is %s', async (_, exports) => {
  const cwd = printerProject({ 'own.js': serviceModule(exports) });
  expect(await esyctl([...modules('own.js'), ...FIND], { cwd })).toEqual(FOUND);
});

test('a CommonJS module is taken', async () => {
  const cwd = project({ 'view.cjs': `module.exports = { View: ${JSON.stringify(PRINTER)} };` });
  expect((await esyctl([...modules('view.cjs'), 'describe'], { cwd })).stdout).toContain('PRINTER');
});

test.each(['my service.js', 'a#1.js', '100%?.js'])('a module may be named %s', async (file) => {
  const cwd = printerProject({ [file]: serviceModule() });
  expect(await esyctl([...modules(file), ...FIND], { cwd })).toEqual(FOUND);
});

test.each([
  ['a view and the module of its service', ['view.js', 'service.js']],
  ['one module under two paths', ['service.js', './service.js']],
])('%s do not clash', async (_, files) => {
  expect(await esyctl([...modules(...files), ...FIND], { cwd: printerProject() })).toEqual(FOUND);
});

test('a view of another system is served there without --os', async () => {
  const cwd = printerProject({ 'view.js': viewModule({ ...PRINTER, systems: ['VSE/ESA'] }) });
  expect(await esyctl([...modules('service.js'), ...FIND], { cwd })).toEqual(FOUND);
});

test("describe spells out the control characters in a view's name", async () => {
  const name = 'A\u001b[2J';
  const cwd = project({ 'view.js': viewModule({ ...PRINTER, name }) });
  expect((await esyctl([...modules('view.js'), 'describe', name], { cwd })).stdout).toMatch(/^A\\u001b\[2J, file/);
});

describe('a view with the name of a built-in one', () => {
  const files = { 'view.js': viewModule({ ...CommonData, file: 99 }) };

  test('takes its place in the list of views', async () => {
    const { stdout } = await esyctl([...modules('view.js'), 'describe'], { cwd: project(files) });
    expect(stdout.match(/^COMMON-DATA +\d+/gm)).toEqual([expect.stringMatching(/ 99$/)]);
  });

  test('is served by the built-in service', async () => {
    const args = [...modules('view.js'), 'find', 'COMMON-DATA', 'FUNCTION=GET', 'DATA-ID=NONE'];
    expect((await esyctl(args, { cwd: project(files) })).stderr).toMatch(/^COMMON-DATA 621 /);
  });

  test("is served by the user's service if there is one", async () => {
    const own = serviceModule("export default serve(View, { find: () => [{ dataId: 'MINE' }] });");
    const args = [...modules('own.js'), 'find', 'COMMON-DATA', 'FUNCTION=LIST'];
    expect((await esyctl(args, { cwd: project({ ...files, 'own.js': own }) })).stdout).toContain('MINE');
  });
});

describe('a view without a service', () => {
  const REMEDY = /^PRINTER 799 .* The view has no service\. .* --module\./;

  test('fails in find with a remedy that names --module', async () => {
    expect((await esyctl([...modules('view.js'), ...FIND], { cwd: printerProject() })).stderr).toMatch(REMEDY);
  });

  test('fails in run with a remedy that names --module', async () => {
    const options = { cwd: printerProject(), input: '{"find":"PRINTER"}\n' };
    const { stdout } = await esyctl([...modules('view.js'), 'run'], options);
    expect(JSON.parse(stdout)).toMatchObject({ errorCode: 799, message: expect.stringMatching(REMEDY) });
  });
});

test.each([
  ['a missing file', undefined, /^own\.js cannot be read \(ENOENT\)\. Give --module the path/],
  ['a module that throws', 'throw new Error("No\\n  \\x1bpaper");', /^own\.js cannot .* Error: No \\u001bpaper\./],
  ['a module that throws no Error', 'throw "No paper";', /^own\.js cannot be imported\. It throws "No paper"\./],
  ['a syntax error', 'export const = 1;', /^own\.js cannot be imported\. SyntaxError: Unexpected token/],
  ['a missing import', 'import "./gone.js";', /^own\.js cannot be imported\. .*Cannot find module .*gone\.js/],
  ['a module with other exports', 'export const a = { name: "A" };', /^own\.js exports neither views nor services/],
  ['a second view of one name', viewModule(PRINTER), /^service\.js and own\.js export two views named PRINTER/],
  ['a second service for a view', serviceModule(), /^service\.js and own\.js export two services for PRINTER/],
])('%s ends esyctl with one line that names the file and the cause', async (_, text, message) => {
  const cwd = printerProject(text === undefined ? {} : { 'own.js': text });
  const result = await esyctl([...modules('service.js', 'own.js'), 'describe'], { cwd });
  const oneLine = new RegExp(`${message.source}.*\\n$`);
  expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(oneLine) });
});

test('a module whose CommonJS import throws gets one line and no stack trace', async () => {
  const cwd = project({ 'own.js': 'import "./old.cjs";', 'old.cjs': 'throw new Error("No paper");' });
  const { stderr } = await esyctlProcess([...modules('own.js'), 'describe'], { cwd });
  expect(stderr).toMatch(/^own\.js cannot be imported\. Error: No paper\..*\n$/);
});

test('one module with two services for a view is refused', async () => {
  const cwd = printerProject({ 'own.js': serviceModule('export default [service, serve(View, {})];') });
  const { stderr } = await esyctl([...modules('own.js'), 'describe'], { cwd });
  expect(stderr).toBe('own.js exports two services for PRINTER. Keep one.\n');
});

test.each([
  ['a folder', 'spec', /^spec is a folder\. Give --module a file/],
  ['a page', 'spec/printer.md', /^spec\/printer\.md cannot be imported\. .* esygen makes one from a page/],
  ['an empty path', '', /--module .* Give the path of a file/],
])('%s in place of a module is refused with a remedy', async (_, path, message) => {
  const cwd = project({ 'spec/printer.md': '# PRINTER' });
  expect((await esyctl([...modules(path), 'describe'], { cwd })).stderr).toMatch(message);
});

describe('TypeScript', () => {
  async function generated(settings = {}) {
    const cwd = project({ 'esygen.config.json': JSON.stringify(settings) });
    cpSync(join(ROOT, 'docs/examples/own-view/spec'), join(cwd, 'spec'), { recursive: true });
    expect((await esygen([], { cwd })).code).toBe(0);
    return cwd;
  }

  /** Node's flags for a hook that does as type stripping does: it loads `.ts` files, and resolves imports as written. */
  function typeStripping(cwd) {
    put(cwd, {
      'register.js': "import { register } from 'node:module'; register('./hooks.js', import.meta.url);",
      'hooks.js': `
        import { readFileSync } from 'node:fs';
        import { createRequire } from 'node:module';
        const { transform } = createRequire(${JSON.stringify(ESYCTL)})('esbuild');
        export async function load(url, context, next) {
          if (!url.endsWith('.ts')) return next(url, context);
          const { code: source } = await transform(readFileSync(new URL(url), 'utf8'), { loader: 'ts' });
          return { format: 'module', source, shortCircuit: true };
        }`,
    });
    return process.features.typescript ? [] : ['--import', './register.js'];
  }

  const DESCRIBE = [ESYCTL, ...modules('generated/index.ts'), 'describe'];

  test('is imported if esyctl is started through tsx', async () => {
    expect((await node([TSX, ...DESCRIBE], { cwd: await generated() })).stdout).toContain('PRINT-QUEUE');
  });

  test('without type stripping gets a message that names type stripping and tsx', async () => {
    const flags = process.features.typescript ? ['--no-experimental-strip-types'] : [];
    const { stderr } = await node([...flags, ...DESCRIBE], { cwd: await generated() });
    expect(stderr).toMatch(/^generated\/index\.ts cannot be imported\. .*type stripping.* tsx.*\n$/);
  });

  test.each(['.js', ''])('under type stripping, imports that end in %j get a hint', async (importExtension) => {
    const cwd = await generated({ importExtension });
    const { stderr } = await node([...typeStripping(cwd), ...DESCRIBE], { cwd });
    expect(stderr).toContain(`importExtension to ".ts"`);
  });

  test('under type stripping, an index whose imports end in .ts is imported', async () => {
    const cwd = await generated({ importExtension: '.ts' });
    expect((await node([...typeStripping(cwd), ...DESCRIBE], { cwd })).stdout).toContain('PRINT-QUEUE');
  });
});

describe('a module that imports another copy of esy-views', () => {
  function projectWithCopy(exports) {
    const cwd = project({ 'app/view.js': viewModule(PRINTER), 'app/own.js': serviceModule(exports) });
    const copy = join(cwd, 'app/node_modules/esy-views');
    for (const name of ['package.json', 'dist']) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    return cwd;
  }

  test('has its service used', async () => {
    expect(await esyctl([...modules('app/own.js'), ...FIND], { cwd: projectWithCopy() })).toEqual(FOUND);
  });

  test("keeps the code and message of that copy's ViewError", async () => {
    const cwd = projectWithCopy(`
      import { ViewError } from 'esy-views';
      const error = new ViewError({ view: 'PRINTER', code: 901, text: 'Full.', detail: 'Wait.' });
      export default serve(View, { find: () => Promise.reject(error) });`);
    const { stdout } = await esyctl([...modules('app/own.js'), 'run'], { cwd, input: '{"find":"PRINTER"}\n' });
    expect(JSON.parse(stdout)).toMatchObject({ errorCode: 901, message: 'PRINTER 901 Full. Wait.' });
  });
});

test('of two fields that differ by a hyphen alone, the exact name picks its own', async () => {
  const fields = { a1: { name: 'A-1', format: 'A1', descriptor: true }, a1_2: { name: 'A1', format: 'N1' } };
  const service = `import { serve } from 'esy-views';
    export const service = serve(${JSON.stringify({ ...PRINTER, fields })}, { find: () => [{ a1: 'X', a1_2: 7 }] });`;
  const args = [...modules('service.js'), 'find', 'PRINTER', '--select', 'A1', '--format', 'jsonl'];
  expect((await esyctl(args, { cwd: project({ 'service.js': service }) })).stdout).toBe('{"a1_2":7}\n');
});
