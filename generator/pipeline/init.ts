// The command `esygen init`.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import * as v from 'valibot';
import { codeOf } from '../../runtime/core/wording.js';
import { shellWord } from '../project/advised-command.js';
import { displayPath, fileError } from '../project/display-path.js';
import { ERRATA_FILE, errataNamesIn } from '../project/errata-files.js';
import { pickImportExtension, type PickedExtension } from '../project/import-extension.js';
import { loadInputs } from '../project/inputs.js';
import { isTaken, looksLikeGlob, statOf } from '../project/paths.js';
import { findSettingsFiles, isScript } from '../project/settings-files.js';
import { resolveSettings, type Settings } from '../project/settings.js';
import { decodeText } from '../../runtime/core/encoding.js';
import { isDdmFile } from '../read/ddm-file.js';
import type { Source } from '../read/source.js';
import { STARTER_PAGE, STARTER_PAGE_FILE, starterErrata, starterSettings } from '../project/starter-files.js';
import { diagnostic, hasFailed, startOf, type Diagnostic } from '../read/diagnostic.js';
import { readJson } from '../read/json.js';

/** The end of a glob that takes all Markdown files of a folder, and so would take the starter page. */
const ALL_MARKDOWN = /\/(?:\*\*\/)?\*(?:\.md)?$/;

interface InitResult {
  ok: boolean;
  /** What was done, and what the user should do next. */
  lines: string[];
  diagnostics: Diagnostic[];
}

/** Gives a project the settings, page and errata that it lacks. It overwrites nothing. */
export async function init(cwd: string, config?: string): Promise<InitResult> {
  const { folder, configFile, packageFile } = findSettingsFiles(cwd, config);
  const picked = pickImportExtension(folder, cwd);
  const writer = new StarterWriter(cwd);
  const createSettings = (): void => writer.create(configFile, starterSettings(configFile, picked.extension));

  // A file that is named must exist before it can be read.
  const isNew = config !== undefined && !isTaken(configFile) && !isScript(configFile) && configFile !== packageFile;
  if (isNew) createSettings();
  if (hasFailed(writer.diagnostics)) return { ok: false, lines: writer.lines, diagnostics: writer.diagnostics };
  const resolved = resolveSettings(config === undefined ? { cwd: folder } : { cwd, config });
  if ('diagnostics' in resolved) return { ok: false, lines: writer.lines, diagnostics: resolved.diagnostics };
  const settings = { ...resolved.settings, cwd, ...(isNew && { file: undefined }) };

  if (settings.file !== undefined) writer.keep(settings.file);
  else if (!isNew) createSettings();
  await addStarterPage(settings, writer);

  const diagnostics = [
    ...settings.warnings,
    ...writer.diagnostics,
    ...picked.diagnostics,
    ...checkModuleType(packageFile, cwd),
  ];
  if (hasFailed(diagnostics)) return { ok: false, lines: writer.lines, diagnostics };
  const command = config === undefined ? 'npx esygen' : `npx esygen --config ${shellWord(config)}`;
  const advice = [
    ...explainExtension(picked, settings),
    ...builtInErrataAdvice(settings),
    prettierAdvice(settings, folder),
    `Next, run "${command}". It turns the pages into modules in ${displayPath(settings.out, cwd)}.`,
  ];
  return { ok: true, lines: [...writer.lines, '', ...advice], diagnostics };
}

/** Creates files, and notes what became of each. */
class StarterWriter {
  readonly lines: string[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly #cwd: string;

  constructor(cwd: string) {
    this.#cwd = cwd;
  }

  create(path: string, text: string): void {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: 'wx' });
      this.lines.push(`Created ${displayPath(path, this.#cwd)}.`);
    } catch (error) {
      const code = codeOf(error);
      if (code === undefined) throw error;
      const message = `This cannot be written (${code}). Its folder must be one that you may write to, with free space.`;
      if (code === 'EEXIST' && isTaken(path)) this.keep(path);
      else this.diagnostics.push(fileError(path, this.#cwd, message));
    }
  }

  keep(path: string): void {
    this.lines.push(`Kept ${displayPath(path, this.#cwd)} as it is.`);
  }
}

/** Writes the starter page and its errata, but only where there are no pages yet. */
async function addStarterPage(settings: Settings, writer: StarterWriter): Promise<void> {
  const folder = starterFolder(settings);
  if (folder === undefined) {
    writer.lines.push('Added no starter page, since the setting pages leads to no folder that would take it.');
    return;
  }
  const page = join(folder, STARTER_PAGE_FILE);
  const existingErrata = errataNamesIn(folder);
  const { pages } = await loadInputs(settings);
  const first = pages.find(mayDescribeView);
  if (first) {
    if (isTaken(page)) writer.keep(page);
    else writer.lines.push(`Added no starter page, since there are pages already, such as ${first.file}.`);
  } else {
    writer.create(page, STARTER_PAGE);
  }
  for (const path of existingErrata) writer.keep(path);
  if (first || existingErrata.length > 0) return;
  const [errata] = settings.errata ?? [join(folder, ERRATA_FILE)];
  if (errata !== undefined) writer.create(errata, starterErrata(errata));
}

/** A README or a test may lie in the folder too. */
function mayDescribeView(source: Source): boolean {
  const text = typeof source.content === 'string' ? source.content : decodeText(source.content);
  return isDdmFile(source) || /field\s+name|F\/L/i.test(text ?? '') || basename(source.file) === STARTER_PAGE_FILE;
}

/** Finds the first folder, existing or not, in which a run would find the starter page. */
function starterFolder({ pages }: Settings): string | undefined {
  for (const pattern of pages.patterns) {
    const name = pattern.replace(ALL_MARKDOWN, '');
    const path = resolve(pages.base, name);
    const looksLikeFolder = !looksLikeGlob(name) && extname(name) === '';
    if (statOf(path)?.isDirectory() ?? looksLikeFolder) return path;
  }
  return undefined;
}

/** Warns unless package.json says that the project's files are ES modules. CommonJS works only with some settings. */
function checkModuleType(packageFile: string, cwd: string): Diagnostic[] {
  const file = displayPath(packageFile, cwd);
  const warning = (message: string): Diagnostic[] => [diagnostic('warning', startOf(file), message)];
  if (!existsSync(packageFile)) {
    return warning(
      'There is no such file, so the modules count as CommonJS. Run "npm init --yes && npm pkg set type=module".',
    );
  }
  try {
    const { value } = readJson({ file, content: readFileSync(packageFile) }, v.literal('module'), 'type');
    if (value !== undefined) return [];
    return warning(
      'This lacks "type": "module", so the modules count as CommonJS. Run "npm pkg set type=module", or see docs/setups.md in esy-views.',
    );
  } catch (error) {
    return warning(`This cannot be read (${codeOf(error) ?? ''}). Check that it has "type": "module".`);
  }
}

/** Says what was picked for new settings. Of settings that were kept, it speaks only if they differ from the pick. */
function explainExtension({ extension, reason }: PickedExtension, { file, importExtension }: Settings): string[] {
  if (file === undefined) return [`Picked "importExtension": "${extension}", because ${reason}.`];
  if (extension === importExtension) return [];
  return [`Your importExtension is "${importExtension}". "${extension}" may suit better, because ${reason}.`];
}

/** New settings turn our errata on, but those that were kept are not changed. */
function builtInErrataAdvice({ file, builtInErrata }: Settings): string[] {
  if (file === undefined || builtInErrata !== undefined) return [];
  return ['For pages of the seven built-in views, add "builtInErrata": true to your settings.'];
}

function prettierAdvice({ out, docs }: Settings, project: string): string {
  const folders = [out, docs].filter((path) => path !== undefined);
  const entries = folders.map((path) => `${relative(project, path).replaceAll(sep, '/')}/`);
  return `If you use Prettier, add ${entries.join(' and ')} to .prettierignore, or "esygen --check" may fail on what it reformats.`;
}
