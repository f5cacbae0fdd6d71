import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import { closedObject, validate } from '../runtime/core/schema.js';
import { codeOf } from '../runtime/core/wording.js';
import { diagnostic, startOf, type Diagnostic } from './diagnostic.js';
import { readJson } from './json-file.js';

/** The generator's settings. What a caller leaves out comes from `esygen.config.json` or package.json's `esygen`. */
export interface Options {
  /** The folder that relative paths count from, and in which the settings are sought. Default: the working directory. */
  cwd?: string | undefined;
  /** Files, folders or globs. Default: `spec`. */
  pages?: string | readonly string[] | undefined;
  /** The folder for the modules. Default: `generated`. */
  out?: string | undefined;
  /** The errata file, or `false` for none. Default: `errata.json` in each folder of `pages`. */
  errata?: string | false | undefined;
  /** Fail on warnings too. */
  strict?: boolean | undefined;
  /** What generated modules import, exactly as it is to be written. Default: `esy-views/core`. */
  runtimeImport?: string | undefined;
}

/** Checked, complete, and with absolute paths. */
export interface Settings {
  cwd: string;
  /** As the user wrote them, since a glob cannot be joined to a folder whose name may hold special characters. */
  pages: { patterns: string[]; base: string };
  out: string;
  errata: string | false | undefined;
  strict: boolean;
  runtimeImport: string;
  importExtension: string;
}

const text = v.pipe(v.string(), v.nonEmpty());

const entries = {
  pages: v.optional(
    v.pipe(
      v.union([text, v.pipe(v.array(text), v.nonEmpty())], 'must be a path or a list of paths'),
      v.description('Files, folders or globs. Default: spec.'),
    ),
  ),
  out: v.optional(v.pipe(text, v.description('The folder for the modules. Default: generated.'))),
  errata: v.optional(
    v.pipe(
      v.union([text, v.literal(false)], 'must be a path or false'),
      v.description('The errata file, or false for none. Default: errata.json in each folder of pages.'),
    ),
  ),
  strict: v.optional(v.pipe(v.boolean(), v.description('Fail on warnings too.'))),
  runtimeImport: v.optional(
    v.pipe(text, v.description('What generated modules import, as it is to be written. Default: esy-views/core.')),
  ),
};

export const settingsSchema = closedObject({ $schema: v.optional(v.string()), ...entries });
const optionsSchema = closedObject({ cwd: v.optional(text), ...entries });

export function resolveSettings(options: Options): { settings: Settings } | { diagnostics: Diagnostic[] } {
  const checked = validate(optionsSchema, options);
  if ('problems' in checked)
    return { diagnostics: checked.problems.map(({ message }) => diagnostic('error', startOf('options'), message)) };
  const own = checked.output;
  const cwd = resolve(own.cwd ?? '.');
  const { value: stored = {}, diagnostics } = readStored(cwd);
  if (diagnostics.length > 0) return { diagnostics };

  const errata = own.errata ?? stored.errata;
  return {
    settings: {
      cwd,
      pages: { patterns: [own.pages ?? stored.pages ?? 'spec'].flat(), base: cwd },
      out: resolve(cwd, own.out ?? stored.out ?? 'generated'),
      errata: typeof errata === 'string' ? resolve(cwd, errata) : errata,
      strict: own.strict ?? stored.strict ?? false,
      runtimeImport: own.runtimeImport ?? stored.runtimeImport ?? 'esy-views/core',
      importExtension: '.js',
    },
  };
}

function readStored(folder: string): {
  value?: v.InferOutput<typeof settingsSchema> | undefined;
  diagnostics: Diagnostic[];
} {
  const [own, shared] = [['esygen.config.json'], ['package.json', 'esygen']].map(([file = '', key]) => {
    try {
      const path = join(folder, file);
      return existsSync(path)
        ? readJson({ file, content: readFileSync(path) }, v.optional(settingsSchema), key)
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
