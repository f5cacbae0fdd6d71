import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Forbids files the imports that match any of the patterns, static or dynamic. */
function layer(files, message, ...patterns) {
  const source = `[source.value=/${patterns.join('|').replaceAll('/', '\\u002F')}/]`;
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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },

  // Imports go one way: runtime/core <- generated <- services <- runtime/client <- runtime/cli.
  layer(
    ['runtime/**'],
    'A service imports the core, generated modules and other services.',
    '/(client|cli|generator)/',
    '^esy-views',
  ),
  layer(
    ['runtime/core/**'],
    'The core imports nothing of ours, and nothing of Node.',
    '^\\.\\./',
    '^node:',
    '^esy-views',
  ),
  layer(
    ['runtime/client/**'],
    'The client imports neither the command nor the generator.',
    '/(cli|generator)/',
    '^esy-views',
  ),
  layer(['runtime/cli/**'], 'The runtime never imports the generator.', '/generator/', '^esy-views'),
  layer(['generated/**'], 'A generated module imports the core alone.', '^(?!esy-views/core$|\\./)'),
  layer(['generator/**'], 'The generator imports at most the core.', '/runtime/(?!core/)', '/generated/', '^esy-views'),
);
