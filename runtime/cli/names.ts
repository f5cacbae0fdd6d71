// Views and fields by the names that people type: dictionary or camelCase spelling, in any letter case.
import * as generated from '../../generated/index.js';
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { normalizeName, listed, quoted, suggestion } from '../core/wording.js';
import { CliError } from './cli-error.js';

/** The built-in views, each replaced by a user's view of the same name, and then the user's other views. */
export function allViews(userViews: readonly ViewDescriptor[]): ViewDescriptor[] {
  const views = [...Object.values(generated), ...userViews];
  const byName = new Map(views.map((view) => [view.name, view]));
  return [...byName.values()];
}

/** The exact name comes first, as a user's view may differ from another by a hyphen alone. */
export function findView(views: readonly ViewDescriptor[], name: string): ViewDescriptor | undefined {
  return views.find((it) => it.name === name) ?? views.find((it) => normalizeName(it.name) === normalizeName(name));
}

export function viewNamed(views: readonly ViewDescriptor[], name: string): ViewDescriptor {
  const view = findView(views, name);
  if (view) return view;
  const names = views.map((it) => it.name);
  const hint = suggestion(name, names) || ` The views are ${listed(names)}. Add your own with --module.`;
  throw new CliError(`There is no view ${quoted(name)}.${hint}`);
}

export function fieldNamed(view: ViewDescriptor, name: string): [property: string, field: FieldDescriptor] {
  const entries = Object.entries(view.fields);
  // An exact name comes first, as two fields may differ by a hyphen alone.
  const entry =
    entries.find(([property, field]) => field.name === name || property === name) ??
    entries.find(([, field]) => field.name === name.toUpperCase()) ??
    entries.find(([, field]) => normalizeName(field.name) === normalizeName(name));
  if (entry) return entry;
  const names = entries.map(([, field]) => field.name);
  const hint = suggestion(name, names) || ` See esyctl describe ${view.name}.`;
  throw new CliError(`${view.name} has no field ${quoted(name)}.${hint}`);
}
