// An ESLint plugin that holds imports to the architecture. Type imports and dynamic imports count too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The path of a file from the root, with forward slashes. */
const nameOf = (path) => relative(ROOT, path).split(sep).join('/');

/** The source file that a relative import means. */
const targetOf = (importer, specifier) => join(dirname(importer), specifier).replace(/\.js$/, '.ts');

/** The visitors that call `check` with the string node of each import and re-export. */
function forEachImport(check) {
  const visit = (node) => {
    const source = node.source ?? node.argument?.literal;
    if (typeof source?.value === 'string') check(source);
  };
  return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType': visit };
}

/** Its option maps each folder to the others that it may import. A file belongs to the longest that it lies in. */
const direction = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create(context) {
    const [mayImport] = context.options;
    const folders = Object.keys(mayImport).sort((a, b) => b.length - a.length);
    const folderOf = (path) => folders.find((folder) => nameOf(path).startsWith(folder));
    const own = folderOf(context.filename);
    if (own === undefined) {
      const message =
        'This file lies in no folder of the architecture. Move it, or add its folder in eslint.config.js.';
      return { Program: (node) => context.report({ node, message }) };
    }

    return forEachImport((node) => {
      if (!node.value.startsWith('.')) return;
      const target = targetOf(context.filename, node.value);
      const allowed = [own, ...mayImport[own]];
      if (allowed.includes(folderOf(target))) return;
      context.report({ node, message: `${own} may import only from ${allowed.join(', ')}, not ${nameOf(target)}.` });
    });
  },
};

const importsByText = new Map();

function importsOf(path) {
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (!importsByText.has(text)) importsByText.set(text, ts.preProcessFile(text).importedFiles);
  const specifiers = importsByText.get(text).map(({ fileName }) => fileName);
  return specifiers.filter((specifier) => specifier.startsWith('.')).map((specifier) => targetOf(path, specifier));
}

/** The files through which imports lead from one file to another, if they do. */
function routeBetween(from, to, visited) {
  if (from === to) return [to];
  if (visited.has(from)) return undefined;
  visited.add(from);
  for (const next of importsOf(from)) {
    const route = routeBetween(next, to, visited);
    if (route) return [from, ...route];
  }
  return undefined;
}

const noCycle = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const visited = new Set();
    return forEachImport((node) => {
      if (!node.value.startsWith('.')) return;
      const route = routeBetween(targetOf(context.filename, node.value), context.filename, visited);
      if (route) context.report({ node, message: `This import closes a cycle: ${route.map(nameOf).join(' -> ')}.` });
    });
  },
};

export default { rules: { direction, 'no-cycle': noCycle } };
