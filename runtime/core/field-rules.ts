import type { FieldDescriptor, RequiredCase } from './descriptor.js';
import { formatListedValue } from './field.js';
import { listed } from './wording.js';

/** When a field is taken and required, in short phrases. For `esyctl describe` and the reference pages. */
export function rulesOf({ default: preset, functions, required = [], role }: FieldDescriptor): string[] {
  const cases = required === true ? [{}] : required;
  const rules: string[] = [];
  if (preset !== undefined) rules.push(`default ${formatListedValue(preset)}`);
  if (functions) rules.push(`for ${functions.join(', ')}`);
  rules.push(...cases.map(describeRequiredCase));
  if (role) rules.push(`${role} only`);
  return rules;
}

function describeRequiredCase({ functions, systems }: RequiredCase): string {
  let phrase = 'required';
  if (functions) phrase += ` for ${functions.join(', ')}`;
  if (systems) phrase += ` on ${listed(systems)}`;
  return phrase;
}
