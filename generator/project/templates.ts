import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../runtime/core/encoding.js';
import { codeOf, listed, suggestion } from '../../runtime/core/wording.js';
import { TEMPLATE_NAMES, type TemplateName, type TemplateSources } from '../code/template-sources.js';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { displayPath } from './display-path.js';
import { PACKAGE_ROOT } from './package-root.js';
import type { Settings } from './settings.js';

/** Ours, but for those that the user's folder has. */
export function loadTemplates({ templates: folder, cwd }: Settings): {
  templates: TemplateSources;
  diagnostics: Diagnostic[];
} {
  const load = (path: string): TemplateSources[TemplateName] => ({
    file: displayPath(path, cwd),
    text: decodeText(readFileSync(path)) ?? '',
  });
  const files = TEMPLATE_NAMES.map((name) => `${name}.hbs`);
  const templates = Object.fromEntries(
    TEMPLATE_NAMES.map((name) => [name, load(join(PACKAGE_ROOT, 'templates', `${name}.hbs`))]),
  ) as TemplateSources;
  const diagnostics: Diagnostic[] = [];
  const fail = (path: string, message: string): number =>
    diagnostics.push(diagnostic('error', startOf(displayPath(path, cwd)), message));
  if (folder === undefined) return { templates, diagnostics };
  try {
    for (const file of readdirSync(folder).filter((name) => /^[^.].*\.hbs$/i.test(name))) {
      const name = TEMPLATE_NAMES[files.indexOf(file.toLowerCase())];
      if (name) templates[name] = load(join(folder, file));
      else
        fail(
          join(folder, file),
          `There is no such template.${suggestion(file, files) || ` They are ${listed(files)}.`}`,
        );
    }
  } catch (error) {
    fail(
      folder,
      `The templates cannot be read (${codeOf(error) ?? ''}). The setting templates must name a folder of .hbs files.`,
    );
  }
  return { templates, diagnostics };
}
