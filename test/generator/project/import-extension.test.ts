import { expect, test } from 'vitest';
import { pickImportExtension } from '../../../generator/project/import-extension.js';
import { scratch } from '../../support/scratch.js';

const config = (compilerOptions, more = {}) => JSON.stringify({ compilerOptions, ...more });
const WITH_TS = config({ allowImportingTsExtensions: true });

function pick(files) {
  const folder = scratch(files);
  return pickImportExtension(folder, folder);
}

test.each([
  [{ module: 'NodeNext' }, '.js'],
  [{ moduleResolution: 'node16' }, '.js'],
  [{ module: 'commonjs', futureOption: true }, '.js'],
  [{ module: 'nodenext', rewriteRelativeImportExtensions: true }, '.ts'],
  [{ moduleResolution: 'bundler', allowImportingTsExtensions: true }, '.ts'],
  [{ moduleResolution: 'Bundler' }, ''],
  [{ module: 'preserve' }, ''],
])('the compiler options %j give the extension %j', (options, extension) => {
  expect(pick({ 'tsconfig.json': config(options) })).toMatchObject({ extension, diagnostics: [] });
});

test.each([
  ['comments', { 'tsconfig.json': '// A.\n{ "compilerOptions": { "allowImportingTsExtensions": true, }, }' }],
  ['a base file', { 'tsconfig.json': '{ "extends": "./base" }', 'base.json': WITH_TS }],
  ['a package', { 'tsconfig.json': '{ "extends": ["@a/b"] }', 'node_modules/@a/b/tsconfig.json': WITH_TS }],
  ['a reference', { 'tsconfig.json': '{ "files": [], "references": [{ "path": "./a.json" }] }', 'a.json': WITH_TS }],
])('an option of tsconfig.json is found through %s', (_, files) => {
  expect(pick(files)).toMatchObject({ extension: '.ts', diagnostics: [] });
});

test('tsconfig.json overrides the file that it extends', () => {
  const own = config({ allowImportingTsExtensions: false }, { extends: './base.json' });
  expect(pick({ 'tsconfig.json': own, 'base.json': WITH_TS }).extension).toBe('.js');
});

test.each([
  [{ 'tsconfig.json': '{ "extends": "./gone.json" }' }],
  [{ 'tsconfig.json': '{ "extends": "./tsconfig.json" }' }],
  [{ 'tsconfig.json': '{ "compilerOptions": ' }],
  [{ 'tsconfig.json/a': '' }],
])('the faulty %j gives .js and a warning', (files) => {
  expect(pick(files)).toMatchObject({ extension: '.js', diagnostics: [{ severity: 'warning' }] });
});
