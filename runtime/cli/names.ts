// Views and fields by the names that people type: dictionary or camelCase spelling, in any letter case.
import * as generated from '../../generated/index.js';
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { findNamed, listed, quoted, suggestion } from '../core/wording.js';
import { CliError } from './cli-error.js';

/** The built-in views, each replaced by a user's view of the same name, and then the user's other views. */
export function allViews(userViews: readonly ViewDescriptor[]): ViewDescriptor[] {
  const views = [...Object.values(generated), ...userViews];
  const byName = new Map(views.map((view) => [view.name, view]));
  return [...byName.values()];
}

export function viewNamed(views: readonly ViewDescriptor[], name: string): ViewDescriptor {
  const view = findNamed(views, name, (it) => it.name);
  if (view) return view;
  const names = views.map((it) => it.name);
  const hint = suggestion(name, names) || ` The views are ${listed(names)}. Add your own with --module.`;
  throw new CliError(`There is no view ${quoted(name)}.${hint}`);
}

export function fieldNamed(view: ViewDescriptor, name: string): [property: string, field: FieldDescriptor] {
  const entries = Object.entries(view.fields);
  const entry = entries.find(([property]) => property === name) ?? findNamed(entries, name, ([, field]) => field.name);
  if (entry) return entry;
  const names = entries.map(([, field]) => field.name);
  const hint = suggestion(name, names) || ` See esyctl describe ${view.name}.`;
  throw new CliError(`${view.name} has no field ${quoted(name)}.${hint}`);
}
