import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './.ci/import-rules.js';
import realms from './.ci/realm-rules.js';

const CORE = 'runtime/core/';
const FILES = 'runtime/files/';
const STORE = 'runtime/store/';
const SMF = 'runtime/smf/';
const REPORTS = 'runtime/smf/reports/';
const REMOTE = 'runtime/remote/';
const REMOTE_CLIENT = 'runtime/remote/client/';
const REMOTE_SERVER = 'runtime/remote/server/';
const BACKUP = 'runtime/backup/';
const CLIENT = 'runtime/client/';
const CLI = 'runtime/cli/';
const service = (name) => `runtime/services/${name}/`;
const BELOW_SERVICES = [CORE, 'generated/', FILES, STORE];
const SERVICES = {
  [service('active-jobs')]: BELOW_SERVICES,
  [service('common-data')]: BELOW_SERVICES,
  [service('resource-control')]: BELOW_SERVICES,
  [service('catalog-update')]: [...BELOW_SERVICES, service('resource-control')],
  [service('file-maintenance')]: [...BELOW_SERVICES, service('resource-control'), service('catalog-update')],
  [service('archive')]: [...BELOW_SERVICES, service('resource-control'), service('catalog-update')],
  [service('accounting')]: [...BELOW_SERVICES, SMF, service('catalog-update')],
};
const STAGES = ['generator/read/', 'generator/code/', 'generator/output/'];
const BELOW_PIPELINE = [CORE, ...STAGES, 'generator/project/', 'generator/views/', 'generator/records/'];

/** For each folder, the others that it may import. A folder imports only those above it in this table. */
const MAY_IMPORT = {
  [CORE]: [],
  'generated/': [],
  [FILES]: [CORE],
  [STORE]: [CORE, FILES],
  [SMF]: [CORE, FILES],
  [REPORTS]: [CORE, 'generated/', SMF],
  ...SERVICES,
  [REMOTE]: [CORE],
  [REMOTE_CLIENT]: [CORE, FILES, REMOTE],
  [BACKUP]: [CORE, FILES, STORE, service('resource-control')],
  [CLIENT]: [...BELOW_SERVICES, ...Object.keys(SERVICES), REMOTE, REMOTE_CLIENT],
  [REMOTE_SERVER]: [CORE, FILES, REMOTE, CLIENT],
  [CLI]: [CORE, 'generated/', FILES, SMF, REPORTS, BACKUP, CLIENT, REMOTE, REMOTE_SERVER],

  'generator/read/': [CORE],
  'generator/output/': [CORE, 'generator/read/'],
  'generator/code/': [CORE, 'generator/read/', 'generator/output/'],
  'generator/project/': [CORE, ...STAGES],
  'generator/views/': [CORE, ...STAGES],
  'generator/records/': [CORE, ...STAGES],
  'generator/pipeline/': BELOW_PIPELINE,
  'generator/': [...BELOW_PIPELINE, 'generator/pipeline/'],
};

/** Forbids files the packages whose names match a pattern, in static and dynamic imports. */
function forbidPackages(files, pattern, message) {
  const source = `[source.value=/${pattern.replaceAll('/', '\\u002F')}/]`;
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)${source}`;
  return { files, rules: { 'no-restricted-syntax': ['error', { selector, message }] } };
}

export default defineConfig(
  { ignores: ['dist', 'docs/examples/*/generated'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['test/**/__snapshots__/**'], rules: { '@typescript-eslint/no-wrapper-object-types': 'off' } },
  {
    files: ['{generator,generated,runtime}/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked, typescript.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports, realms },
    rules: {
      'imports/direction': ['error', MAY_IMPORT],
      'imports/no-cycle': 'error',
      'realms/no-built-in-instanceof': 'error',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    // The table above keeps CliError inside cli/. This does the same for the terminal.
    files: ['runtime/**/*.ts'],
    ignores: [`${CLI}**`],
    rules: {
      'no-console': 'error',
      'no-restricted-imports': ['error', 'node:process', 'node:tty', 'node:readline', 'commander', 'string-width'],
      'no-restricted-properties': [
        'error',
        ...['stdin', 'stdout', 'stderr', 'exit', 'exitCode'].map((property) => ({
          object: 'process',
          property,
          message: 'The terminal belongs to runtime/cli/. Return a result, throw, or write to the log.',
        })),
      ],
    },
  },
  forbidPackages(['{generator,runtime}/**'], '^esy-views', 'Import our own code by its relative path.'),
  forbidPackages([`${CORE}**`], '^(?:node:|esy-views)', 'The core imports nothing of Node, so that it runs anywhere.'),
  forbidPackages(['generated/**'], '^(?!esy-views/core$|\\./)', 'A generated module imports the core alone.'),
);
