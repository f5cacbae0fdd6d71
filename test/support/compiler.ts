import { realpathSync } from 'node:fs';
import { ROOT } from './scratch.js';
import { ts } from './typescript.js';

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

const UNCHANGING = [`${ROOT}dist/`, `${ROOT}node_modules/`, `${realpathSync(`${ROOT}node_modules`)}/`];
const answers = new Map();

/** Wraps a method of a host, so that it looks at each unchanging path only once for all tests of a worker. */
function once(host, method) {
  const original = host[method];
  host[method] = (path, ...rest) => {
    if (!UNCHANGING.some((folder) => path.startsWith(folder))) return original(path, ...rest);
    const key = `${method} ${path}`;
    if (!answers.has(key)) answers.set(key, original(path, ...rest));
    return answers.get(key);
  };
}

/** A host that finds and parses the declarations of the package and of its dependencies only once. */
function cachingHost(settings) {
  const host = ts.createCompilerHost(settings);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  for (const method of ['getSourceFile', 'readFile', 'fileExists', 'directoryExists', 'realpath']) once(host, method);
  return host;
}

/** Compiles files under the strictest settings, and gives each one's error messages. */
export function compile(paths, options = {}) {
  const settings = { ...STRICTEST, ...options };
  const program = ts.createProgram(paths, settings, cachingHost(settings));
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
