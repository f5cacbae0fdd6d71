// With `declaration`, the compiler must name each type that a user's export has. It can do so only through our entries.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../support/compiler.js';
import { ROOT, scratch } from '../support/scratch.js';

/** The user's own modules. The cases import only these, so they give the compiler no hint of our entries. */
const SHARED = {
  'package.json': '{ "type": "module", "dependencies": { "esy-views": "*" } }',
  'shared.ts': `import { logon } from 'esy-views';
    import { defineView } from 'esy-views/core';
    export { listCatalog, logon, lookupCatalog, migrate, serve, ViewError, withLock } from 'esy-views';
    export type { Client, FieldRule, Handlers, Search, Session, Settings, System, View } from 'esy-views';
    export type { ViewTypes } from 'esy-views/core';
    export { readSmf } from 'esy-views/smf';
    export { ActiveJobs, CommonData, type CommonDataTypes } from 'esy-views/views';
    export const client = await logon();
    export interface BareTypes { name: 'BARE'; errorCode: 1; systems: { 'OS/390': { row: { a: string }; find: {}; process: {} } } }
    export const Bare = defineView<BareTypes>(JSON.parse(''));
    export declare function copy<Args extends unknown[], Result>(it: (...args: Args) => Result): (...args: Args) => Result;`,
};

const EXPORTS = [
  `my.client.find(my.ActiveJobs)`,
  `my.client.find(my.ActiveJobs, {}, { select: ['jobName'], errors: 'fields' })`,
  `my.client.find(my.Bare, {}, { errors: 'fields' })`,
  `() => my.client.find(my.CommonData, { function: 'LIST' })`,
  `<T extends my.ViewTypes>(view: my.View<T>) => my.client.find<T>(view as never)`,
  `<S extends my.System>(client: my.Client<S>) => client.find<my.CommonDataTypes>(my.CommonData as never)`,
  `my.client.find`,
  `my.client.find.bind(my.client)`,
  `my.client.process`,
  `my.client.process(my.CommonData, { function: 'DELETE', dataId: 'A' }, { select: ['dataId'], errors: 'fields' })`,
  `my.client.process(my.Bare, {}, { errors: 'fields' })`,
  `my.logon({ nodes: [{ id: 1 }, { id: 2, os: 'BS2000' }] })`,
  `my.serve(my.CommonData, {})`,
  `my.readSmf('dump').batches()`,
  `my.withLock(my.client, { qname: 'A', rname: 'B' }, (signal) => signal)`,
  `(await my.listCatalog(my.client)).filter((entry) => entry.kind === 'dataset' || entry.kind === 'group')`,
  `{ ...(await my.lookupCatalog(await my.logon({ os: 'BS2000' }), 'A')) }`,
  `<S extends my.System>(client: my.Client<S>) => my.lookupCatalog(client, 'A')`,
  `(handlers: my.Handlers<my.CommonDataTypes>) => ({ ...handlers })`,
  `(search: my.Search<my.CommonDataTypes>) => [search.take, search.input, search.needed, search.fail] as const`,
  `(session: my.Session) => ({ ...session, settings: { ...session.node } })`,
  `(settings: my.Settings) => ({ ...settings })`,
  `(rule: my.FieldRule) => rule.check`,
  `(value: Parameters<NonNullable<my.FieldRule['check']>>[0]) => (typeof value === 'object' ? value : undefined)`,
  `(error: my.ViewError) => ({ ...error })`,
  ...['logon', 'serve', 'readSmf', 'withLock', 'listCatalog', 'lookupCatalog', 'migrate'].map(
    (name) => `my.copy(my.${name})`,
  ),
];

/** Installs the built package as pnpm does: a copy under `.pnpm`, its dependencies beside it, and a link to it. */
function installAsPnpm(folder) {
  const modules = join(folder, 'node_modules/.pnpm/esy-views@0.1.0/node_modules');
  mkdirSync(join(modules, 'esy-views'), { recursive: true });
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(modules, 'esy-views', name), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  symlinkSync(join(modules, 'esy-views'), join(folder, 'node_modules/esy-views'));
}

test("under pnpm's layout, a module with declarations can export whatever the package gives it", () => {
  const sources = EXPORTS.map((code, index) => [
    `${index}.ts`,
    `import * as my from './shared.js'; export const it = ${code};`,
  ]);
  const files = { ...SHARED, ...Object.fromEntries(sources) };
  const folder = scratch(files);
  installAsPnpm(folder);
  const paths = sources.map(([name]) => join(folder, name));
  const messages = compile(paths, { declaration: true });
  const failures = Object.entries(messages).map(([path, texts]) => [EXPORTS[paths.indexOf(path)] ?? path, texts]);
  expect(Object.fromEntries(failures)).toEqual({});
});
