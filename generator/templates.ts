import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from './package-root.js';

export const TEMPLATE_NAMES = ['header', 'view', 'field', 'values', 'index'] as const;

export type TemplateName = (typeof TEMPLATE_NAMES)[number];
export type TemplateSources = Record<TemplateName, { file: string; text: string }>;

export function loadTemplates(): TemplateSources {
  const entries = TEMPLATE_NAMES.map((name) => {
    const file = join(PACKAGE_ROOT, 'templates', `${name}.hbs`);
    return [name, { file, text: readFileSync(file, 'utf8').replaceAll('\r\n', '\n') }];
  });
  return Object.fromEntries(entries) as TemplateSources;
}
