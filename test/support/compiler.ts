import ts from 'typescript';
import { ROOT } from './scratch.js';

/** Compiles files under the strictest settings, and gives each one's error messages. */
export function compile(paths) {
  const program = ts.createProgram(paths, {
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2024.d.ts', 'lib.esnext.disposable.d.ts'],
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    typeRoots: [`${ROOT}/node_modules/@types`],
    noEmit: true,
    skipLibCheck: true,
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    verbatimModuleSyntax: true,
    erasableSyntaxOnly: true,
  });
  const messages = {};
  for (const { file, messageText } of ts.getPreEmitDiagnostics(program)) {
    (messages[file?.fileName ?? ''] ??= []).push(ts.flattenDiagnosticMessageText(messageText, '\n'));
  }
  return messages;
}
