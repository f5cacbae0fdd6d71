import type { FieldDescriptor } from './descriptor.js';
import { shown } from './field.js';
import { listed } from './wording.js';

/** When a field is taken and required, in short phrases. For `esyctl describe` and the reference pages. */
export function rulesOf({ default: preset, functions, required = [], role }: FieldDescriptor): string[] {
  const cases = required === true ? [{}] : required;
  return [
    preset === undefined ? '' : `default ${shown(preset)}`,
    functions ? `for ${functions.join(', ')}` : '',
    ...cases.map((it) =>
      ['required', it.functions && `for ${it.functions.join(', ')}`, it.systems && `on ${listed(it.systems)}`]
        .filter(Boolean)
        .join(' '),
    ),
    role ? `${role} only` : '',
  ].filter(Boolean);
}
