import type { Exports } from './module.js';
import { Scope } from '../../code/names.js';
import type { Render } from '../../code/templates.js';

export interface IndexEntry {
  view: string;
  task: string;
  stem: string;
  exports: Exports;
}

/** Two modules can export one name. `export *` then gives neither, so the index exports each by name. */
export function emitIndex(entries: readonly IndexEntry[], extension: string, render: Render): string {
  const owners = new Map<string, number>();
  for (const { exports } of entries)
    for (const name of [exports.descriptor, ...exports.types]) owners.set(name, (owners.get(name) ?? 0) + 1);
  const scope = new Scope();
  const modules = entries.map(({ view, stem, exports }) => {
    const contested = [exports.descriptor, ...exports.types]
      .filter((name) => owners.get(name) !== 1)
      .map((name) => {
        const own = scope.claim(name);
        return `${name === exports.descriptor ? '' : 'type '}${name}${own === name ? '' : ` as ${own}`}`;
      });
    return { view, name: exports.descriptor, path: `./${stem}${extension}`, contested: contested.join(', ') };
  });
  return render('index', { modules });
}
