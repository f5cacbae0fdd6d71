import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from 'esy-views';
import { createSandbox, makeRow } from 'esy-views/testing';
import * as views from 'esy-views/views';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { compile } from '../../support/compiler.js';
import { contents, project, put, scratch } from '../../support/scratch.js';

const { ActiveJobs, Archive, CommonData } = views;
const CREATE = { function: 'CREATE', dataId: 'BOX', numberOfEntries: 9, entryLength: 80 };
const areasOf = (client) => client.find(CommonData, { function: 'LIST' }).toArray();

async function newSandbox() {
  const sandbox = await createSandbox();
  onTestFinished(() => sandbox.close());
  return sandbox;
}

describe('a sandbox', () => {
  test("has one store for its clients, and ignores the user's settings on every node", async () => {
    const real = scratch({ 'config.json': 'broken' });
    vi.stubEnv('ESY_HOME', real);
    vi.stubEnv('ESY_STORE', 'broken');
    onTestFinished(() => vi.unstubAllEnvs());
    const sandbox = await newSandbox();
    const anna = await sandbox.logon({ home: undefined, store: undefined, nodes: [{ id: 1 }, { id: 148 }] });
    await anna.process(CommonData, CREATE, { node: 148 });
    expect(await areasOf(await sandbox.logon())).toMatchObject([{ dataId: 'BOX' }]);
    expect(await areasOf(await (await newSandbox()).logon())).toEqual([]);
    expect(contents(real)).toEqual({ 'config.json': 'broken' });
  });

  test('refuses each way out', async () => {
    const sandbox = await newSandbox();
    const ways = { home: scratch(), store: 'postgres:///none' };
    for (const [name, value] of Object.entries(ways)) {
      await expect(sandbox.logon({ [name]: value })).rejects.toThrow(`${name} would lead out`);
      await expect(sandbox.logon({ nodes: [{}, { id: 2, [name]: value }] })).rejects.toThrow(`${name} would lead out`);
    }
    await expect(sandbox.logon({ nodes: [{ command: ['true'] }] })).rejects.toThrow('command would lead out');
    await expect(sandbox.logon({ home: sandbox.home, store: 'sqlite' })).resolves.toBeDefined();
    put(sandbox.home, { 'config.json': JSON.stringify({ nodes: [{ home: ways.home }] }) });
    await expect(sandbox.logon()).rejects.toThrow('home would lead out');
  });

  test('logs its clients off as soon as it is closed, even one whose logon is under way', async () => {
    const sandbox = await newSandbox();
    const early = await sandbox.logon();
    const late = sandbox.logon();
    await Promise.resolve();
    const closing = sandbox.close();
    await expect(early.process(CommonData, CREATE)).rejects.toThrow(/logged off/);
    await expect((await late).process(CommonData, CREATE)).rejects.toThrow(/logged off/);
    await closing;
    expect(existsSync(sandbox.home)).toBe(false);
  });

  test('closes all though a logoff fails, and can be closed again', async () => {
    const sandbox = await newSandbox();
    const kept = { close: () => Promise.reject(new Error('Stuck.')) };
    const process = (_request, { session }) => session.keep(() => kept) && {};
    const clients = [await sandbox.logon({ services: [serve(CommonData, { process })] }), await sandbox.logon()];
    for (const client of clients) await client.process(CommonData, CREATE);
    await expect(sandbox[Symbol.asyncDispose]()).rejects.toThrow('Stuck.');
    await sandbox.close();
    await expect(areasOf(clients[1])).rejects.toThrow(/logged off/);
    await expect(sandbox.logon()).rejects.toThrow('The sandbox is closed.');
    expect(existsSync(sandbox.home)).toBe(false);
  });
});

describe('makeRow', () => {
  const cases = Object.values(views).flatMap((view) => view.systems.map((os) => ({ view, os })));

  test.each(cases)('gives a row of $view.name on $os that it takes back unchanged', ({ view, os }) => {
    const row = makeRow(view, {}, { os });
    const fields = Object.entries(view.fields).filter(([, { systems }]) => systems?.includes(os) ?? true);
    expect(Object.keys(row)).toEqual(fields.map(([property]) => property));
    expect(makeRow(view, row, { os })).toEqual(row);
  });

  test('gives the row that a client would, and a fake can deliver it', async () => {
    const sandbox = await newSandbox();
    const row = makeRow(CommonData, { dataId: 'BOX  ', function: 'LIST' });
    for (const served of [{ dataId: 'BOX' }, row]) {
      const client = await sandbox.logon({ services: [serve(CommonData, { find: () => [served] })] });
      expect(await areasOf(client)).toEqual([row]);
    }
    const client = await sandbox.logon({ services: [serve(CommonData, { find: () => [makeRow(CommonData)] })] });
    expect(await client.find(CommonData, { function: 'LIST', node: 148 }).toArray()).toHaveLength(1);
  });

  test("defaults to a view's own system", () => {
    expect(makeRow(Archive, { fileArray: ['A '] })).toMatchObject({ fileArray: ['A'], volserArray: [] });
  });

  test('refuses an unknown system', () => {
    expect(() => makeRow(ActiveJobs, {}, { os: 'Linux' })).toThrow('os must be');
  });

  test.each([
    [CommonData, { dataID: 'A' }, {}, 'dataId'],
    [CommonData, { protect: 'NEVER' }, {}, 'PROTECT must be'],
    [CommonData, { dataId: 'A'.repeat(99) }, {}, 'DATA-ID must be'],
    [CommonData, null, {}, 'an object of fields'],
    [Archive, { fileArray: 'A' }, {}, 'multiple field'],
    [Archive, {}, { os: 'z/OS' }, 'os must be BS2000/OSD'],
  ])('refuses what is no row (%#)', (view, fields, options, text) => {
    const error = expect.objectContaining({ code: 750, message: expect.stringContaining(text) });
    expect(() => makeRow(view, fields, options)).toThrow(error);
  });
});

test('both are typed by system', () => {
  const folder = project({
    'main.ts': `import type { Client } from 'esy-views';
      import { createSandbox, makeRow } from 'esy-views/testing';
      import * as views from 'esy-views/views';
      export const sandbox = await createSandbox();
      export const client: Client<'BS2000/OSD'> = await sandbox.logon({ os: 'BS2000' });
      export const first: views.ActiveJobsOs390Row = makeRow(views.ActiveJobs);
      export const other: views.ActiveJobsVseRow = makeRow(views.ActiveJobs, { jobName: 'A' }, { os: 'z/VSE' });
      export const only: views.ArchiveRow = makeRow(views.Archive, { fileArray: ['A'] });
      export const blank: views.CommonDataRow['function'] = '';
      // @ts-expect-error
      export const wrong: views.ActiveJobsVseRow = makeRow(views.ActiveJobs);
      // @ts-expect-error
      makeRow(views.ActiveJobs, other.jobName ? { nothing: 1 } : undefined);
      // @ts-expect-error
      makeRow(views.CommonData, { protect: 'NEVER' });
      // @ts-expect-error
      makeRow(views.Archive, {}, { os: 'OS/390' });
      // @ts-expect-error
      (await sandbox.logon()).process(views.Archive, { function: 'CLOSE' });`,
  });
  expect(compile([join(folder, 'main.ts')], { declaration: true })).toEqual({});
});
