import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { codeOf } from '../../../runtime/core/wording.js';
import { esyctlProcess, node, script } from '../../support/commands.js';
import { hasBuiltinSqlite } from '../../support/node-versions.js';
import { put, ROOT, scratch } from '../../support/scratch.js';

const IMPORTS = `import { logon } from 'esy-views'; import { CommonData, ResourceControl } from 'esy-views/views';`;
const USE_STORE = `await (await logon()).find(CommonData, { function: 'LIST' }).toArray();`;

test('esyctl prints no warning when it opens the store', async () => {
  expect(await esyctlProcess(['find', 'COMMON-DATA', 'FUNCTION=LIST'])).toMatchObject({
    code: 0,
    stderr: 'No rows.\n',
  });
});

test('a program prints no warning when it opens the store', async () => {
  expect(await node(script(IMPORTS + USE_STORE))).toEqual({ code: 0, stdout: '', stderr: '' });
});

test("a program's own warning is printed after the store is open", async () => {
  const warn = `process.emitWarning('SQLite is my own worry', 'ExperimentalWarning');`;
  expect((await node(script(IMPORTS + USE_STORE + warn))).stderr).toContain('SQLite is my own worry');
});

test.skipIf(!hasBuiltinSqlite)('another warning is printed even while node:sqlite loads', async () => {
  const warnWhileLoading = `const { getBuiltinModule } = process;
    process.getBuiltinModule = (name) => {
      if (name === 'node:sqlite') process.emitWarning('Another feature', 'ExperimentalWarning');
      return getBuiltinModule(name);
    };`;
  expect((await node(script(IMPORTS + warnWhileLoading + USE_STORE))).stderr).toContain('Another feature');
});

test('a process loads only one driver', async () => {
  const report = `const addons = process.report.getReport().sharedObjects.filter((path) => path.includes('better_sqlite3'));
    const builtins = process.moduleLoadList.filter((name) => name === 'NativeModule sqlite');
    console.log(JSON.stringify({ addons: addons.length, builtins: builtins.length }));`;
  const { stdout } = await node(script(IMPORTS + USE_STORE + report));
  expect(JSON.parse(stdout)).toEqual(hasBuiltinSqlite ? { addons: 0, builtins: 1 } : { addons: 1, builtins: 0 });
});

test('a client that is collected as garbage keeps its lock', async () => {
  const source = `${IMPORTS}
    const lock = { function: 'ENQ-USE', qname: 'Q', rname: 'R', rnameLength: 1 };
    const enq = async () => (await logon()).process(ResourceControl, lock).then(() => 0, (error) => error.code);
    await enq();
    for (let round = 0; round < 3; round++) await gc({ type: 'major', execution: 'async' });
    console.log(await enq());`;
  expect((await node(['--expose-gc', ...script(source)])).stdout).toBe('615\n');
});

test('the code of an error from another realm is read, as Jest needs', () => {
  expect(codeOf(runInNewContext(`Object.assign(new Error(), { code: 'EEXIST' })`))).toBe('EEXIST');
});

test("the code of better-sqlite3's kind of error is read from another realm, as Jest needs", () => {
  const source = `Object.assign(Object.create(Error.prototype), { stack: '', code: 'SQLITE_BUSY' })`;
  expect(codeOf(runInNewContext(source))).toBe('SQLITE_BUSY');
});

describe.each(['cjs', 'esm'])('a one-file bundle of the store as %s', (format) => {
  async function bundle() {
    const folder = scratch();
    const file = join(folder, format === 'cjs' ? 'main.cjs' : 'main.mjs');
    const contents = `import { openSqlite } from './dist/runtime/store/sqlite.js';
      openSqlite(process.env.ESY_HOME, {}).then(() => console.log('opened'), (error) => console.log(error.message));`;
    const options = { bundle: true, minify: true, metafile: true, platform: 'node', format, outfile: file };
    const { metafile } = await build({ stdin: { contents, resolveDir: ROOT }, ...options });
    return { folder, inputs: Object.keys(metafile.inputs), output: async () => (await node([file])).stdout };
  }

  test('does not hold better-sqlite3', async () => {
    const { inputs } = await bundle();
    expect(inputs.filter((path) => path.includes('better-sqlite3'))).toEqual([]);
  });

  test.skipIf(!hasBuiltinSqlite)('needs nothing beside it on Node 22.13 and later', async () => {
    const { output } = await bundle();
    expect(await output()).toBe('opened\n');
  });

  test.skipIf(hasBuiltinSqlite)('uses the better-sqlite3 that is installed beside it on Node 20', async () => {
    const { folder, output } = await bundle();
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(join(ROOT, 'node_modules/better-sqlite3'), join(folder, 'node_modules/better-sqlite3'));
    expect(await output()).toBe('opened\n');
  });

  test.skipIf(hasBuiltinSqlite)('says where to install a missing better-sqlite3 on Node 20', async () => {
    const { output } = await bundle();
    expect(await output()).toMatch(/"npm install better-sqlite3@12".* beside the bundle.* Node 22\.13/);
  });

  test.skipIf(hasBuiltinSqlite)('says to rebuild a better-sqlite3 without its compiled part on Node 20', async () => {
    const { folder, output } = await bundle();
    const uncompiled = `module.exports = class { constructor() { throw new Error('Could not locate the bindings file.'); } };`;
    put(folder, { 'node_modules/better-sqlite3/index.js': uncompiled });
    expect(await output()).toContain('"npm rebuild better-sqlite3"');
  });
});
