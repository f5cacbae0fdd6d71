// Views and fields by the names that people type: dictionary or camelCase spelling, in any letter case.
import * as generated from '../../generated/index.js';
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { folded, listed, quoted, suggestion } from '../core/wording.js';
import { CliError } from './cli-error.js';

export const VIEWS: readonly ViewDescriptor[] = Object.values(generated);

export function viewNamed(name: string): ViewDescriptor {
  const view = VIEWS.find((it) => folded(it.name) === folded(name));
  if (view) return view;
  const names = VIEWS.map((it) => it.name);
  throw new CliError(
    `There is no view ${quoted(name)}.${suggestion(name, names) || ` The views are ${listed(names)}.`}`,
  );
}

export function fieldNamed(view: ViewDescriptor, name: string): [property: string, field: FieldDescriptor] {
  const entries = Object.entries(view.fields);
  const entry = entries.find(([, field]) => folded(field.name) === folded(name));
  if (entry) return entry;
  const hint = suggestion(
    name,
    entries.map(([, field]) => field.name),
  );
  throw new CliError(`${view.name} has no field ${quoted(name)}.${hint || ` See esyctl describe ${view.name}.`}`);
}
