// Loads the modules that `--module` names, and picks out what they export for esyctl.
import { existsSync, statSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isError } from '../core/built-ins.js';
import { isRecord } from '../core/criteria.js';
import type { ViewDescriptor } from '../core/descriptor.js';
import { isLayout, type RecordLayout } from '../core/records/layout.js';
import { getOrInsert } from '../core/maps.js';
import type { Service } from '../core/service.js';
import { codeOf, quoted } from '../core/wording.js';
import { CliError } from './cli-error.js';

export interface ModuleFlags {
  module?: string[];
}

/** What the user's modules export. A view's name or a record type occurs at most once in each list. */
export interface UserExports {
  readonly views: readonly ViewDescriptor[];
  readonly services: readonly Service[];
  readonly layouts: readonly RecordLayout[];
}

type Usable = ViewDescriptor | Service | RecordLayout;

const START_THROUGH_TSX = 'start esyctl through tsx: npx tsx node_modules/.bin/esyctl ...';

/** Imports the modules in the order given. A service brings its view with it. */
export async function loadModules(files: readonly string[] = []): Promise<UserExports> {
  const known = new Map<string, { value: Usable; file: string }>();

  /** Refuses a second value for a name. The very same value may come again, as a view does with its service. */
  function add(what: string, value: Usable, file: string): void {
    const earlier = getOrInsert(known, what, () => ({ value, file }));
    if (earlier.value === value) return;
    const exporters = earlier.file === file ? `${file} exports` : `${earlier.file} and ${file} export`;
    throw new CliError(`${exporters} two ${what}. Keep one.`);
  }

  for (const file of files) {
    const values = await importValues(file);
    if (values.length === 0) {
      const remedy = 'Export a generated view or layout, or what serve() gives.';
      throw new CliError(`${file} exports neither views nor services nor record layouts. ${remedy}`);
    }
    for (const value of values) {
      if (isService(value)) add(`services for ${value.view.name}`, value, file);
      const subject = isService(value) ? value.view : value;
      if (isLayout(subject)) add(`layouts of record type ${subject.type}`, subject, file);
      else add(`views named ${subject.name}`, subject, file);
    }
  }
  const all = Array.from(known.values(), ({ value }) => value);
  return { views: all.filter(isView), services: all.filter(isService), layouts: all.filter(isLayout) };
}

async function importValues(file: string): Promise<Usable[]> {
  checkIsFile(file);
  try {
    const namespace: unknown = await import(pathToFileURL(file).href);
    return usableValuesIn(namespace);
  } catch (error) {
    ignoreRepeatOf(error);
    throw new CliError(`${file} cannot be imported. ${explainImportFailure(error)}`);
  }
}

/** Keeps a failure from being shown twice. If a module imports CommonJS that throws, Node also reports it as unhandled. */
function ignoreRepeatOf(error: unknown): void {
  process.on('unhandledRejection', (reason) => {
    if (reason !== error) throw reason;
  });
}

/** Checks the path first, as Node's own error for it looks like that for a missing import inside the module. */
function checkIsFile(file: string): void {
  let isFolder: boolean;
  try {
    isFolder = statSync(file).isDirectory();
  } catch (error) {
    throw new CliError(`${file} cannot be read (${codeOf(error) ?? ''}). Give --module the path of a file.`);
  }
  if (isFolder) throw new CliError(`${file} is a folder. Give --module a file in it, such as its index.`);
}

/** The views, services and layouts among a module's exports, and in the arrays and plain objects that it exports. */
function usableValuesIn(namespace: unknown): Usable[] {
  const found: Usable[] = [];
  // A loop over a set also visits what is added to it, and each value only once, so a cycle does no harm.
  const values = new Set([namespace]);
  for (const value of values) {
    if (isView(value) || isService(value) || isLayout(value)) found.push(value);
    else for (const member of membersOf(value)) values.add(member);
  }
  return found;
}

/** The members of an array, a plain object or a module. The insides of a class's instance are its own affair. */
function membersOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'object' || value === null) return [];
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return isPlain ? Object.values(value) : [];
}

// Views and services are known by their shape, since a module may use another installed copy of esy-views.

function isView(value: unknown): value is ViewDescriptor {
  if (!isRecord(value)) return false;
  const hasLists = [value.systems, value.statements, value.errors].every((list) => Array.isArray(list));
  return hasLists && typeof value.name === 'string' && isRecord(value.fields);
}

function isService(value: unknown): value is Service {
  return isRecord(value) && isView(value.view) && ['rules', 'find', 'process'].every((key) => key in value);
}

/** The cause of a failed import and its remedy, on one line. */
function explainImportFailure(error: unknown): string {
  if (!isError(error)) return `It throws ${quoted(error)}.`;
  const cause = asSentence(error.message);
  const code = codeOf(error);
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION') {
    const isTypeScript = /"\.[cm]?tsx?"/.test(error.message);
    if (!isTypeScript) return `${cause} Give --module a JavaScript or TypeScript file; esygen makes one from a page.`;
    return `TypeScript needs Node's type stripping, which is on from Node 22.18. Use such a Node, or ${START_THROUGH_TSX}`;
  }
  if (code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX' || code === 'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING') {
    return `${cause} Compile the module, or ${START_THROUGH_TSX}`;
  }
  if (code === 'ERR_MODULE_NOT_FOUND' && existsAsTypeScript(error)) {
    return (
      `${cause} There is a .ts file of that name, which Node's type stripping finds only if the import ends in .ts. ` +
      `For a generated index, set the generator's importExtension to ".ts" and regenerate. Or ${START_THROUGH_TSX}`
    );
  }
  return `${error.name}: ${cause} Run the module on its own to see where it fails.`;
}

/** Whether the file that an import did not find, such as `x.js` or `x`, is there as `x.ts`. */
function existsAsTypeScript(error: Error): boolean {
  if (!('url' in error) || typeof error.url !== 'string' || !error.url.startsWith('file:')) return false;
  const stem = fileURLToPath(error.url).replace(/\.js$/, '');
  return existsSync(`${stem}.ts`);
}

function asSentence(message: string): string {
  const lines = message.trim().split('\n');
  const line = lines.map((it) => it.trim()).join(' ');
  return /[.!?]$/.test(line) ? line : `${line}.`;
}
