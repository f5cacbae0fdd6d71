// Views and fields by the names that people type: dictionary or camelCase spelling, in any letter case.
import * as generated from '../../generated/index.js';
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { normalizeName, listed, quoted, suggestion } from '../core/wording.js';
import { CliError } from './cli-error.js';

export const VIEWS: readonly ViewDescriptor[] = Object.values(generated);

export function viewNamed(name: string): ViewDescriptor {
  const view = VIEWS.find((it) => normalizeName(it.name) === normalizeName(name));
  if (view) return view;
  const names = VIEWS.map((it) => it.name);
  const hint = suggestion(name, names) || ` The views are ${listed(names)}.`;
  throw new CliError(`There is no view ${quoted(name)}.${hint}`);
}

export function fieldNamed(view: ViewDescriptor, name: string): [property: string, field: FieldDescriptor] {
  const entries = Object.entries(view.fields);
  const entry = entries.find(([, field]) => normalizeName(field.name) === normalizeName(name));
  if (entry) return entry;
  const names = entries.map(([, field]) => field.name);
  const hint = suggestion(name, names) || ` See esyctl describe ${view.name}.`;
  throw new CliError(`${view.name} has no field ${quoted(name)}.${hint}`);
}
