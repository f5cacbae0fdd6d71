import { createRequire } from 'node:module';
import type HandlebarsModule from 'handlebars';
import { listed, messageOf } from '../../runtime/core/wording.js';
import { diagnostic, type Diagnostic } from '../read/diagnostic.js';
import type { TemplateName, TemplateSources } from './template-sources.js';
import { stringLiteral } from './literal.js';

// `require` spares Node the scan for named exports that importing a CommonJS package costs.
const Handlebars = createRequire(import.meta.url)('handlebars') as typeof HandlebarsModule;

/** Fills a template with data. It throws a `TemplateError`. */
export type FillTemplate = (name: TemplateName, data: object) => string;

/** A template that does not compile, or asks for what its data does not have. */
export class TemplateError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(file: string, cause: unknown) {
    super(messageOf(cause), { cause });
    // Handlebars gives the place as "on line 2:" or as " - 2:14".
    const line = Number(/(?:line | - )(\d+):/.exec(this.message)?.[1] ?? 1);
    const oneLine = this.message.replace(/\s+/g, ' ');
    const reason = oneLine.replace(/not defined in .*/, 'is not among its data. Check the name.');
    this.diagnostic = diagnostic('error', { file, line, column: 1 }, `The template fails: ${reason}`);
  }
}

export function compileTemplates(sources: TemplateSources): FillTemplate {
  const handlebars = Handlebars.create();
  handlebars.registerHelper({
    listed: (items: string[]) => listed(items),
    literal: (text: string) => stringLiteral(text),
  });
  const compiled = new Map<TemplateName, (data: object) => string>();
  return (name, data) => {
    const { file, text } = sources[name];
    try {
      // Escaping is for HTML. Text is made safe for comments after rendering, and is never read as a template.
      const template = compiled.get(name) ?? handlebars.compile(text, { noEscape: true, strict: true });
      compiled.set(name, template);
      return template(data);
    } catch (error) {
      throw new TemplateError(file, error);
    }
  };
}
