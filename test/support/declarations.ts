import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './scratch.js';
import { ts } from './typescript.js';

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** These are computed from the tables of settings, so their members are written out, each with this modifier. */
const COMPUTED = { NodeOptions: '', NodeSettings: 'readonly ' };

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
    { module: ts.ModuleKind.NodeNext, types: [], strict: true },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const statementsOf = (symbol) =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent?.fileName?.startsWith(join(ROOT, 'dist')));
  const membersOf = (symbol) => checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol));
  const memberText = (member, modifier) => {
    const mark = member.flags & ts.SymbolFlags.Optional ? '?' : '';
    return `    ${modifier}${member.name}${mark}: ${checker.typeToString(checker.getTypeOfSymbol(member))};\n`;
  };
  const textOf = (symbol) => {
    if (!Object.hasOwn(COMPUTED, symbol.name)) return declarationText(symbol);
    const members = membersOf(symbol).map((member) => memberText(member, COMPUTED[symbol.name]));
    return `interface ${symbol.name} {\n${members.sort().join('')}}`;
  };
  const declarationText = (symbol) =>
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
  /** A computed member is declared as `Setting<Given, Value>`, of which only the arguments concern users. */
  function visitValueTypes({ type }) {
    for (const node of type.typeArguments ?? [type]) visit(node);
  }
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && statementsOf(resolve(symbol)).length > 0) reached.add(resolve(symbol));
    ts.forEachChild(node, visit);
  }
  for (const symbol of reached) {
    if (!Object.hasOwn(COMPUTED, symbol.name)) statementsOf(symbol).forEach(visit);
    else for (const { declarations } of membersOf(symbol)) visitValueTypes(declarations[0]);
  }
  return { entries: Object.fromEntries(byEntry), unnamed: [...reached].slice(named).map(textOf).sort() };
}
