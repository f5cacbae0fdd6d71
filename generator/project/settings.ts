import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import * as v from 'valibot';
import { closedObject, validate } from '../../runtime/core/schema.js';
import { codeOf } from '../../runtime/core/wording.js';
import { advisedCommand } from './advised-command.js';
import { digest } from './cache.js';
import { diagnostic, hasFailed, startOf, type Diagnostic } from '../read/diagnostic.js';
import { displayPath, fileError } from './display-path.js';
import {
  findSettingsFiles,
  isFoundFrom,
  isScript,
  noteScripts,
  PACKAGE_FILE,
  type SettingsFiles,
} from './settings-files.js';
import { described, readJson, type JsonFile } from '../read/json.js';

/** The generator's settings. What a caller leaves out comes from `esygen.config.json` or package.json's `esygen`. */
export interface Options {
  /** The folder that these paths count from, and from which the settings are sought. Default: the working directory. */
  cwd?: string | undefined;
  /** A JSON file of settings, read in place of the project's. Its paths count from its own folder. */
  config?: string | undefined;
  /** Files, folders or globs. Default: `spec`. */
  pages?: string | readonly string[] | undefined;
  /** The folder for the modules. Default: `generated`. */
  out?: string | undefined;
  /** An errata file, several in order, or `false` for none, not even ours. Default: `errata.json` in each folder of `pages`. */
  errata?: string | readonly string[] | false | undefined;
  /** Apply our errata for the seven built-in views, before the project's own. Default: `false`. */
  builtInErrata?: boolean | undefined;
  /** A folder for a Markdown reference page for each view. Default: none are written. */
  docs?: string | undefined;
  /** Fail on warnings too. */
  strict?: boolean | undefined;
  /** What generated modules import, exactly as it is to be written. Default: `esy-views/core`. */
  runtimeImport?: string | undefined;
  /** How the index's imports end. Default: `'.js'`. */
  importExtension?: '.js' | '.ts' | '' | undefined;
  /** A folder of `.hbs` files that replace ours of the same name. */
  templates?: string | undefined;
  /** `false`: keep no cache in `node_modules/.cache`. */
  cache?: boolean | undefined;
}

/** Files, folders or globs. They stay as written, since a glob cannot be joined to a folder with special characters. */
interface Patterns {
  patterns: string[];
  base: string;
}

/** The settings of a run: checked, complete, and with absolute paths. */
export interface Settings {
  cwd: string;
  /** The file that holds the project's settings, if one does. */
  file: string | undefined;
  /** The caller chose that file, and it is not the one that would be found. */
  isChosen: boolean;
  /** The pages of this run, and who named them. */
  pages: Patterns & { origin: 'caller' | 'file' | 'default' };
  /** The pages that the settings file or the default names, even if the caller names others. */
  projectPages: Patterns;
  out: string;
  /** The errata files, if they are named. `undefined`: they are found by folder. */
  errata: string[] | undefined;
  /** `undefined`: nothing says whether to apply our errata, so they are not applied. */
  builtInErrata: boolean | undefined;
  docs: string | undefined;
  strict: boolean;
  runtimeImport: string;
  importExtension: string;
  templates: string | undefined;
  /** The cache's folder, if one is kept. */
  cache: string | undefined;
  /** What is doubtful in the settings file, but does not keep it from being used. */
  warnings: Diagnostic[];
}

const text = v.pipe(v.string(), v.nonEmpty());

const settingSchemas = {
  pages: described(
    v.union([text, v.pipe(v.array(text), v.nonEmpty())], 'must be a path or a list of paths'),
    'Files, folders or globs. Default: spec.',
  ),
  out: described(text, 'The folder for the modules. Default: generated.'),
  errata: described(
    v.union([text, v.pipe(v.array(text), v.nonEmpty()), v.literal(false)], 'must be a path, a list of paths or false'),
    'An errata file, several in order, or false for none, not even the built-in ones. Default: errata.json in each folder of pages.',
  ),
  builtInErrata: described(v.boolean(), "Apply the errata for the seven built-in views, before the project's own."),
  docs: described(text, 'A folder for a Markdown reference page for each view.'),
  strict: described(v.boolean(), 'Fail on warnings too.'),
  runtimeImport: described(text, 'What generated modules import, as it is to be written. Default: esy-views/core.'),
  importExtension: described(v.picklist(['.js', '.ts', '']), "How the index's imports end. Default: .js."),
  templates: described(text, 'A folder of .hbs files that replace the built-in ones of the same name.'),
  cache: described(v.boolean(), 'false: keep no cache in node_modules/.cache.'),
};

export const settingsSchema = closedObject({ $schema: v.optional(v.string()), ...settingSchemas });
const optionsSchema = closedObject({ cwd: v.optional(text), config: v.optional(text), ...settingSchemas });

type FileSettings = v.InferOutput<typeof settingsSchema>;

/** Checks a caller's options, and completes them from the settings file and the defaults. */
export function resolveSettings(options: Options): { settings: Settings } | { diagnostics: Diagnostic[] } {
  const checked = validate(optionsSchema, options);
  if ('problems' in checked) {
    return { diagnostics: checked.problems.map(({ message }) => diagnostic('error', startOf('options'), message)) };
  }
  const given = checked.output;
  const cwd = resolve(given.cwd ?? '.');
  const files = findSettingsFiles(cwd, given.config);
  const { value, file, diagnostics } =
    given.config === undefined ? readFileSettings(files, cwd) : readNamedSettings(files.configFile, cwd);
  if (hasFailed(diagnostics)) return { diagnostics };

  const fromFile = value ?? {};
  // A caller's paths count from `cwd`. The defaults and the file's paths count from the file's folder, if there is one.
  const baseFolder = file === undefined ? cwd : dirname(file);
  const pathOf = (key: 'out' | 'docs' | 'templates'): string | undefined => {
    const path = given[key] ?? fromFile[key];
    const base = given[key] === undefined ? baseFolder : cwd;
    return path ? resolve(base, path) : undefined;
  };
  const out = pathOf('out') ?? join(baseFolder, 'generated');
  const projectPatterns = [fromFile.pages ?? 'spec'].flat();
  const pages: Settings['pages'] =
    given.pages === undefined
      ? { patterns: projectPatterns, base: baseFolder, origin: fromFile.pages === undefined ? 'default' : 'file' }
      : { patterns: [given.pages].flat(), base: cwd, origin: 'caller' };
  const usesCache = given.cache ?? fromFile.cache ?? true;
  return {
    settings: {
      cwd,
      file,
      isChosen: given.config !== undefined && !isFoundFrom(cwd, files.configFile),
      pages,
      projectPages: { patterns: projectPatterns, base: dirname(files.configFile) },
      out,
      errata: resolveErrata(given.errata, cwd) ?? resolveErrata(fromFile.errata, baseFolder),
      builtInErrata:
        wantsBuiltInErrata(given) ?? wantsBuiltInErrata({ ...fromFile, errata: given.errata ?? fromFile.errata }),
      docs: pathOf('docs'),
      strict: given.strict ?? fromFile.strict ?? false,
      runtimeImport: given.runtimeImport ?? fromFile.runtimeImport ?? 'esy-views/core',
      importExtension: given.importExtension ?? fromFile.importExtension ?? '.js',
      templates: pathOf('templates'),
      cache: usesCache ? join(files.folder, 'node_modules/.cache/esygen', digest(out)) : undefined,
      warnings: given.config === undefined ? [...diagnostics, ...noteScripts(files.folder, cwd)] : diagnostics,
    },
  };
}

function resolveErrata(errata: FileSettings['errata'], base: string): string[] | undefined {
  if (errata === undefined) return undefined;
  if (errata === false) return [];
  return [errata].flat().map((path) => resolve(base, path));
}

/** `errata: false` turns off both kinds. */
function wantsBuiltInErrata({ errata, builtInErrata }: FileSettings): boolean | undefined {
  return errata === false ? false : builtInErrata;
}

interface ReadSettings {
  value?: FileSettings | undefined;
  file?: string;
  diagnostics: Diagnostic[];
}

/** Reads the file that the option `config` names. */
function readNamedSettings(file: string, cwd: string): ReadSettings {
  const refuse = (message: string): ReadSettings => ({ diagnostics: [fileError(file, cwd, message)] });
  if (isScript(file)) return refuse('Settings must be JSON, and this is a script. Name a .json file.');
  const read = readSettingsFile(file, cwd, basename(file) === PACKAGE_FILE ? 'esygen' : undefined);
  if (read) return { ...read, file };
  const init = advisedCommand('esygen init', { cwd, file, isChosen: true });
  return refuse(`There is no such file of settings. Check the path, or create it with "${init}".`);
}

/** Reads the settings from whichever of the two files has them. */
function readFileSettings(files: SettingsFiles, cwd: string): ReadSettings {
  const fromConfig = readSettingsFile(files.configFile, cwd);
  const fromPackage = readSettingsFile(files.packageFile, cwd, 'esygen');
  if (fromConfig && fromPackage?.value) {
    const message = 'Settings stand both here and in esygen.config.json. Keep one of the two.';
    return { diagnostics: [diagnostic('error', fromPackage.placeOf([]), message)] };
  }
  if (fromConfig) return { ...fromConfig, file: files.configFile };
  if (fromPackage?.value) return { ...fromPackage, file: files.packageFile };
  return { diagnostics: fromPackage?.diagnostics ?? [] };
}

/** Reads the settings that are a whole file, or its part under `key`. A missing file gives `undefined`. */
function readSettingsFile(path: string, cwd: string, key?: string): JsonFile<FileSettings | undefined> | undefined {
  if (!existsSync(path)) return undefined;
  const file = displayPath(path, cwd);
  try {
    return readJson({ file, content: readFileSync(path) }, v.optional(settingsSchema), key);
  } catch (error) {
    const code = codeOf(error) ?? '';
    const remedy =
      code === 'EISDIR' ? 'This is a folder, and settings are a JSON file.' : 'Check that you may read it.';
    const message = `The settings cannot be read (${code}). ${remedy}`;
    return { diagnostics: [fileError(path, cwd, message)], placeOf: () => startOf(file) };
  }
}
