import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import * as v from 'valibot';
import { closedObject, described, validate } from '../../runtime/core/schema.js';
import { codeOf } from '../../runtime/core/wording.js';
import { digest } from './cache.js';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { displayPath } from './display-path.js';
import { readJson } from '../read/json.js';

/** The generator's settings. What a caller leaves out comes from `esygen.config.json` or package.json's `esygen`. */
export interface Options {
  /** The folder that these paths count from, and from which the settings are sought. Default: the working directory. */
  cwd?: string | undefined;
  /** Files, folders or globs. Default: `spec`. */
  pages?: string | readonly string[] | undefined;
  /** The folder for the modules. Default: `generated`. */
  out?: string | undefined;
  /** The errata file, or `false` for none. Default: `errata.json` in each folder of `pages`. */
  errata?: string | false | undefined;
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

/** Checked, complete, and with absolute paths. */
export interface Settings {
  cwd: string;
  /** As the user wrote them, since a glob cannot be joined to a folder whose name may hold special characters. */
  pages: { patterns: string[]; base: string };
  out: string;
  errata: string | false | undefined;
  docs: string | undefined;
  strict: boolean;
  runtimeImport: string;
  importExtension: string;
  templates: string | undefined;
  cache: string | undefined;
}

const text = v.pipe(v.string(), v.nonEmpty());

const entries = {
  pages: described(
    v.union([text, v.pipe(v.array(text), v.nonEmpty())], 'must be a path or a list of paths'),
    'Files, folders or globs. Default: spec.',
  ),
  out: described(text, 'The folder for the modules. Default: generated.'),
  errata: described(
    v.union([text, v.literal(false)], 'must be a path or false'),
    'The errata file, or false for none. Default: errata.json in each folder of pages.',
  ),
  docs: described(text, 'A folder for a Markdown reference page for each view.'),
  strict: described(v.boolean(), 'Fail on warnings too.'),
  runtimeImport: described(text, 'What generated modules import, as it is to be written. Default: esy-views/core.'),
  importExtension: described(v.picklist(['.js', '.ts', '']), "How the index's imports end. Default: .js."),
  templates: described(text, 'A folder of .hbs files that replace the built-in ones of the same name.'),
  cache: described(v.boolean(), 'false: keep no cache in node_modules/.cache.'),
};

export const settingsSchema = closedObject({ $schema: v.optional(v.string()), ...entries });
const optionsSchema = closedObject({ cwd: v.optional(text), ...entries });

type Stored = v.InferOutput<typeof settingsSchema>;

const SETTINGS_FILES = ['esygen.config.json', 'package.json'] as const;

/** Where the settings are or would be: in the nearest folder, from `cwd` up, that has one of the two files. */
export function settingsFiles(cwd: string): [own: string, shared: string] {
  let folder = cwd;
  const hasOne = (): boolean => SETTINGS_FILES.some((name) => existsSync(join(folder, name)));
  while (!hasOne() && dirname(folder) !== folder) folder = dirname(folder);
  return [join(hasOne() ? folder : cwd, SETTINGS_FILES[0]), join(hasOne() ? folder : cwd, SETTINGS_FILES[1])];
}

export function resolveSettings(options: Options): { settings: Settings } | { diagnostics: Diagnostic[] } {
  const checked = validate(optionsSchema, options);
  if ('problems' in checked)
    return { diagnostics: checked.problems.map(({ message }) => diagnostic('error', startOf('options'), message)) };
  const own = checked.output;
  const cwd = resolve(own.cwd ?? '.');
  const files = settingsFiles(cwd);
  const { value, diagnostics } = readStored(files, cwd);
  if (diagnostics.length > 0) return { diagnostics };

  const [project, stored] = [dirname(files[0]), value ?? {}];
  const home = value ? project : cwd;
  const pathOf = (key: 'out' | 'errata' | 'docs' | 'templates'): string | undefined => {
    const [path, base] = own[key] === undefined ? [stored[key], home] : [own[key], cwd];
    return path ? resolve(base, path) : undefined;
  };
  const out = pathOf('out') ?? join(home, 'generated');
  return {
    settings: {
      cwd,
      pages: { patterns: [own.pages ?? stored.pages ?? 'spec'].flat(), base: own.pages === undefined ? home : cwd },
      out,
      errata: (own.errata ?? stored.errata) === false ? false : pathOf('errata'),
      docs: pathOf('docs'),
      strict: own.strict ?? stored.strict ?? false,
      runtimeImport: own.runtimeImport ?? stored.runtimeImport ?? 'esy-views/core',
      importExtension: own.importExtension ?? stored.importExtension ?? '.js',
      templates: pathOf('templates'),
      cache:
        (own.cache ?? stored.cache) === false ? undefined : join(project, 'node_modules/.cache/esygen', digest(out)),
    },
  };
}

function readStored(
  files: readonly [string, string],
  cwd: string,
): { value?: Stored | undefined; diagnostics: Diagnostic[] } {
  const [own, shared] = files.map((path, index) => {
    const file = displayPath(path, cwd);
    try {
      return existsSync(path)
        ? readJson(
            { file, content: readFileSync(path) },
            v.optional(settingsSchema),
            index === 0 ? undefined : 'esygen',
          )
        : undefined;
    } catch (error) {
      return {
        diagnostics: [diagnostic('error', startOf(file), `The settings cannot be read (${codeOf(error) ?? ''}).`)],
      };
    }
  });
  if (own && shared && 'value' in shared && shared.value) {
    return {
      diagnostics: [
        diagnostic(
          'error',
          shared.placeOf([]),
          'Settings stand both here and in esygen.config.json. Keep one of the two.',
        ),
      ],
    };
  }
  return own ?? shared ?? { diagnostics: [] };
}
