// The helpers that an application uses beside its calls.
import { runInNewContext } from 'node:vm';
import { sValidator } from '@hono/standard-validator';
import { build } from 'esbuild';
import { isViewError, logon, requestSchema, serve, valuesOf } from 'esy-views';
import { defineView } from 'esy-views/core';
import * as views from 'esy-views/views';
import fc from 'fast-check';
import { Hono } from 'hono';
import { expect, onTestFinished, test } from 'vitest';
import { newNode } from '../../support/nodes.js';
import { ROOT } from '../../support/scratch.js';

const { ActiveJobs, Archive, CommonData, ResourceControl } = views;

const pathsOf = (schema, request) => schema['~standard'].validate(request).issues?.map(({ path }) => path);

test('isViewError goes by the view and the code', async () => {
  const client = await (await newNode()).logon();
  const error = await client.process(CommonData, { function: 'DELETE', dataId: 'NONE' }).catch((it) => it);
  expect([isViewError(error, CommonData), isViewError(error, { ...CommonData }, 621)]).toEqual([true, true]);
  expect([isViewError(error, CommonData, 629), isViewError(error, ResourceControl)]).toEqual([false, false]);
  for (const other of [undefined, new Error('621'), { ...error }]) expect(isViewError(other, CommonData)).toBe(false);
});

test('valuesOf gives the values that a call can have', () => {
  expect(valuesOf(CommonData, 'protect')).toEqual(['DELETE', 'MODIFY', 'READ']);
  expect(valuesOf(CommonData, 'dataId')).toEqual([]);
  expect(valuesOf(Archive, 'now')).toEqual(['YES', 'NO']);
  expect(valuesOf(ActiveJobs, 'type')).toEqual(expect.arrayContaining(['JOB', 'DIALOG']));
  expect(valuesOf(ActiveJobs, 'type', { os: 'z/OS' })).not.toContain('DIALOG');
  expect(valuesOf(ActiveJobs, 'status')).not.toContain('');
  const numeric = defineView({ ...CommonData, fields: { level: { name: 'LEVEL', format: 'N1', values: ['0', '2'] } } });
  expect(valuesOf(numeric, 'level')).toEqual([0, 2]);
  expect(() => valuesOf(CommonData, 'protekt')).toThrow('Did you mean protect?');
  expect(() => valuesOf(CommonData, 'protect', { os: 'Linux' })).toThrow('os must be');
});

test('requestSchema gives all issues at once, even with a wrong function', () => {
  const schema = requestSchema(CommonData, 'process');
  const wrong = { dataId: 'MUCH-TOO-LONG', protect: 'ALL', colour: 'RED' };
  const paths = [['colour'], ['dataId'], ['numberOfEntries'], ['entryLength'], ['protect']];
  expect(pathsOf(schema, { function: 'CREATE', ...wrong })).toEqual(paths);
  expect(pathsOf(schema, { function: 'MAKE', ...wrong })).toEqual([['function'], ['colour'], ['dataId'], ['protect']]);
  expect(pathsOf(schema, {})).toEqual([['function'], ['dataId']]);
  expect(pathsOf(schema, 'text')).toEqual([[]]);
  expect(pathsOf(requestSchema(Archive, 'process'), { function: 'CLOSE' })).toBeUndefined();
});

test("Hono's validator takes it", async () => {
  const client = await (await newNode()).logon();
  const app = new Hono().post('/', sValidator('json', requestSchema(CommonData, 'process')), async (context) =>
    context.json(await client.process(CommonData, context.req.valid('json'), { select: ['dataId'] })),
  );
  const post = (body) =>
    app.request('/', { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } });
  const created = await post({ function: 'CREATE', dataId: 'BOX', numberOfEntries: 1, entryLength: 9 });
  expect(await created.json()).toEqual({ dataId: 'BOX' });
  const refused = await post({ function: 'DELETE' });
  expect([refused.status, (await refused.json()).error]).toMatchObject([400, [{ path: ['dataId'] }]]);
});

test('with the largest view it bundles for a browser to under 25 kB, and runs with nothing of Node', async () => {
  const contents = `
    import { requestSchema } from 'esy-views/core';
    import { Archive } from 'esy-views/views';
    globalThis.paths = requestSchema(Archive, 'process')['~standard'].validate({ function: 'SAVE', erase: 1 }).issues.map((it) => it.path).join();`;
  const options = { bundle: true, minify: true, platform: 'browser', write: false };
  const [{ text }] = (await build({ stdin: { contents, resolveDir: ROOT }, ...options })).outputFiles;
  expect(text.length).toBeLessThan(25_000);
  const browser = {};
  runInNewContext(text, browser);
  expect(browser.paths).toBe('erase');
});

/** Requests of a few fields, most with a value that suits them. */
function requestsOf(view) {
  const odd = fc.constantFrom(
    '',
    ' ',
    'A*',
    'x'.repeat(300),
    0,
    -1,
    1.5,
    null,
    undefined,
    [],
    ['A'],
    { gt: 1 },
    { no: 1 },
  );
  const valueOf = (property) => {
    const { format = 'A', occurrences } = view.fields[property] ?? {};
    const listed = property in view.fields ? valuesOf(view, property) : [];
    const fit = listed.length > 0 ? fc.constantFrom(...listed) : fc.constant(format.startsWith('A') ? 'A' : 1);
    return fc.oneof(
      { weight: 5, arbitrary: occurrences ? fc.array(fit, { maxLength: 2 }) : fit },
      { weight: 1, arbitrary: odd },
    );
  };
  const properties = Object.keys(view.fields).filter((it) => !it.startsWith('node'));
  const usual = properties.filter((it) => view.fields[it].required);
  return fc
    .tuple(fc.oneof(fc.constant(usual), fc.subarray(usual)), fc.subarray([...properties, 'colour'], { maxLength: 2 }))
    .chain((lists) => fc.record(Object.fromEntries(lists.flat().map((it) => [it, valueOf(it)]))));
}

test.each(Object.values(views).map((view) => [view.name, view]))('it and the client agree on %s', async (_, view) => {
  const services = [serve(view, { find: () => [], process: () => ({}) })];
  const verdicts = new Set();
  for (const os of ['OS/390', 'VSE/ESA', 'BS2000/OSD']) {
    const client = await logon({ os, services });
    onTestFinished(() => client.logoff());
    const agree = async (method, request) => {
      const call = method === 'find' ? client.find(view, request).toArray() : client.process(view, request);
      const refusal = await call.then(
        () => undefined,
        ({ message }) => message,
      );
      const { issues, value } = requestSchema(view, method, { os })['~standard'].validate(request);
      verdicts.add(refusal === undefined);
      if (refusal === undefined) expect(value).toBe(request);
      else expect(refusal).toContain(issues[0].message);
    };
    await fc.assert(fc.asyncProperty(fc.constantFrom('find', 'process'), requestsOf(view), agree));
  }
  expect(verdicts.size).toBe(2);
});
