import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../runtime/core/encoding.js';
import { codeOf, listed, suggestion } from '../../runtime/core/wording.js';
import { TEMPLATE_NAMES, type TemplateName, type TemplateSources } from '../code/template-sources.js';
import type { Diagnostic } from '../read/diagnostic.js';
import { displayPath, fileError } from './display-path.js';
import { PACKAGE_ROOT } from './package-root.js';
import type { Settings } from './settings.js';

/** A `.hbs` file that is not hidden. */
const TEMPLATE_FILE = /^[^.].*\.hbs$/i;

/** Loads the built-in templates, each replaced by a user's file of the same name. */
export function loadTemplates({ templates: folder, cwd }: Settings): {
  templates: TemplateSources;
  diagnostics: Diagnostic[];
} {
  const load = (path: string): TemplateSources[TemplateName] => ({
    file: displayPath(path, cwd),
    text: decodeText(readFileSync(path)) ?? '',
  });
  const builtIn = TEMPLATE_NAMES.map((name) => [name, load(join(PACKAGE_ROOT, 'templates', `${name}.hbs`))]);
  const templates = Object.fromEntries(builtIn) as TemplateSources;
  const diagnostics: Diagnostic[] = [];
  if (folder === undefined) return { templates, diagnostics };
  try {
    const files = readdirSync(folder).filter((file) => TEMPLATE_FILE.test(file));
    for (const file of files) {
      const path = join(folder, file);
      const name = TEMPLATE_NAMES.find((known) => `${known}.hbs` === file.toLowerCase());
      if (name) templates[name] = load(path);
      else diagnostics.push(fileError(path, cwd, unknownTemplateMessage(file)));
    }
  } catch (error) {
    const message = `The templates cannot be read (${codeOf(error) ?? ''}). The setting templates must name a folder of .hbs files.`;
    diagnostics.push(fileError(folder, cwd, message));
  }
  return { templates, diagnostics };
}

function unknownTemplateMessage(file: string): string {
  const known = TEMPLATE_NAMES.map((name) => `${name}.hbs`);
  const hint = suggestion(file, known) || ` They are ${listed(known)}.`;
  return `There is no such template.${hint}`;
}
