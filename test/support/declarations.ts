import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './scratch.js';

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/**
 * What each entry of the built package exports: names, doc comments and declarations. `unnamed` are the declarations
 * that those refer to and no entry exports, which users depend on all the same.
 */
export function publicDeclarations() {
  const entries = Object.entries(exports)
    .filter(([, target]) => target.endsWith('.js'))
    .map(([entry, target]) => [join('esy-views', entry), join(ROOT, target.replace(/js$/, 'd.ts'))]);
  const program = ts.createProgram(
    entries.map(([, path]) => path),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const statementsOf = (symbol) =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent?.fileName?.startsWith(join(ROOT, 'dist')));
  const textOf = (symbol) =>
    statementsOf(symbol)
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.parent))
      .join('\n')
      .replace(/^(?:export )?(?:declare )?/gm, '');

  const reached = new Set();
  const byEntry = entries.map(([entry, path]) => [
    entry,
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path))).map((exported) => {
      const symbol = resolve(exported);
      reached.add(symbol);
      const comment = ts.displayPartsToString(symbol.getDocumentationComment(checker));
      return { name: exported.name, comment, text: textOf(symbol) };
    }),
  ]);

  const named = reached.size;
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && statementsOf(resolve(symbol)).length > 0) reached.add(resolve(symbol));
    ts.forEachChild(node, visit);
  }
  for (const symbol of reached) statementsOf(symbol).forEach(visit);
  return { entries: Object.fromEntries(byEntry), unnamed: [...reached].slice(named).map(textOf).sort() };
}
