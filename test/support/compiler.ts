import ts from 'typescript';
import { ROOT } from './scratch.js';

const STRICTEST = {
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
};

/** Compiles files under the strictest settings, and gives each one's error messages. */
export function compile(paths, options = {}) {
  const program = ts.createProgram(paths, { ...STRICTEST, ...options });
  const messages = {};
  for (const { file, messageText } of ts.getPreEmitDiagnostics(program)) {
    (messages[file?.fileName ?? ''] ??= []).push(ts.flattenDiagnosticMessageText(messageText, '\n'));
  }
  return messages;
}

/** What an editor shows at the `‸` in a source text. The text stands for a file of this package, and may import it. */
export function editor() {
  const path = `${ROOT}edited.ts`;
  let text = '';
  const readFile = (name) => (name === path ? text : ts.sys.readFile(name));
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    readFile,
    getCompilationSettings: () => STRICTEST,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [path],
    getScriptVersion: (name) => (name === path ? text : ''),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFile(name) ?? ''),
  });
  function open(source) {
    text = source.replace('‸', '');
    return source.indexOf('‸');
  }
  const docsOf = (info) => ts.displayPartsToString(info?.documentation);
  return {
    hoverDocs: (source) => docsOf(service.getQuickInfoAtPosition(path, open(source))),
    completionDocs: (source, name) => docsOf(service.getCompletionEntryDetails(path, open(source), name)),
    completions: (source) => service.getCompletionsAtPosition(path, open(source))?.entries.map(({ name }) => name),
  };
}
