// Picks the setting `importExtension` that suits a project's tsconfig.json. TypeScript itself reads that file, so
// comments and `extends` mean what they mean to the compiler.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ts } from 'ts-morph';
import { decodeText } from '../../runtime/core/encoding.js';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { displayPath } from './display-path.js';
import { foldersUpFrom, statOf } from './paths.js';

interface Choice {
  extension: '.js' | '.ts' | '';
  /** A clause that can follow "because". */
  reason: string;
}

export interface PickedExtension extends Choice {
  diagnostics: Diagnostic[];
}

interface Tsconfig {
  path: string;
  options: ts.CompilerOptions;
  references: string[];
  /** Why the options may be incomplete. */
  problem: string | undefined;
}

/** TypeScript's codes for a file that cannot be read (two), one that is not found, and a circle of `extends`. */
const UNREADABLE_CODES = [5012, 5083, 6053, 18000];

/** Lower codes are syntax errors. */
const FIRST_SEMANTIC_CODE = 2000;

export function pickImportExtension(folder: string, cwd: string): PickedExtension {
  const candidates = foldersUpFrom(folder).map((it) => join(it, 'tsconfig.json'));
  const path = candidates.find((it) => existsSync(it));
  if (path === undefined)
    return {
      extension: '.js',
      reason: 'there is no tsconfig.json. If Node runs your .ts files itself, set it to ".ts"',
      diagnostics: [],
    };

  const main = readTsconfig(path);
  // In some projects tsconfig.json only refers to the files that have the options.
  const configs = [main, ...main.references.map(readTsconfig)];
  const deciding = configs.find(({ options }) => choose(options, '') !== undefined) ?? main;
  const file = displayPath(deciding.path, cwd);
  const choice = choose(deciding.options, file) ?? {
    extension: '.js',
    reason: `${file} has neither nodenext nor bundler resolution. The modules need one of the two`,
  };
  if (deciding.problem === undefined) return { ...choice, diagnostics: [] };
  const message = `This cannot be read in full, so check the setting importExtension. TypeScript says: ${deciding.problem}`;
  return { ...choice, diagnostics: [diagnostic('warning', startOf(file), message)] };
}

function choose(options: ts.CompilerOptions, file: string): Choice | undefined {
  for (const flag of ['allowImportingTsExtensions', 'rewriteRelativeImportExtensions']) {
    if (options[flag] === true) return { extension: '.ts', reason: `${file} sets ${flag}` };
  }
  const resolution = resolutionOf(options);
  if (resolution === ts.ModuleResolutionKind.Bundler) {
    return { extension: '', reason: `${file} resolves as a bundler does, and not every bundler takes .js for .ts` };
  }
  if (resolution === ts.ModuleResolutionKind.Node16 || resolution === ts.ModuleResolutionKind.NodeNext) {
    return { extension: '.js', reason: `${file} resolves as Node does, with node16 or nodenext` };
  }
  return undefined;
}

/** Gives `moduleResolution`, or what `module` implies for it. */
function resolutionOf({ module, moduleResolution }: ts.CompilerOptions): ts.ModuleResolutionKind | undefined {
  if (moduleResolution !== undefined || module === undefined) return moduleResolution;
  if (module === ts.ModuleKind.Preserve) return ts.ModuleResolutionKind.Bundler;
  const isForNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  return isForNode ? ts.ModuleResolutionKind.NodeNext : undefined;
}

function readTsconfig(path: string): Tsconfig {
  const errors: ts.Diagnostic[] = [];
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    useCaseSensitiveFileNames: true,
    getCurrentDirectory: () => process.cwd(),
    fileExists: (file) => statOf(file)?.isFile() ?? false,
    readFile: (file) => decodeText(readFileSync(file)),
    // Only the options are wanted, so the project's files are not listed.
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error),
  });
  if (parsed) errors.push(...ts.getConfigFileParsingDiagnostics(parsed));
  const error = errors.find(({ code }) => code < FIRST_SEMANTIC_CODE || UNREADABLE_CODES.includes(code));
  return {
    path,
    options: parsed?.options ?? {},
    references: parsed?.projectReferences?.map((it) => ts.resolveProjectReferencePath(it)) ?? [],
    problem: error && ts.flattenDiagnosticMessageText(error.messageText, ' '),
  };
}
