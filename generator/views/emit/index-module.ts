import type { Exports } from './module.js';
import { Scope } from '../../code/names.js';
import type { FillTemplate } from '../../code/templates.js';

/** What the indexes need to know of a view. */
export interface IndexEntry {
  view: string;
  task: string;
  stem: string;
  exports: Exports;
}

/** Emits `index.ts`. If two modules export one name, `export *` gives neither, so the index exports each by name. */
export function emitIndex(entries: readonly IndexEntry[], extension: string, fillTemplate: FillTemplate): string {
  const exportCounts = new Map<string, number>();
  for (const name of entries.flatMap(({ exports }) => exportedNames(exports))) {
    exportCounts.set(name, (exportCounts.get(name) ?? 0) + 1);
  }
  const scope = new Scope();
  const modules = entries.map(({ view, stem, exports }) => {
    const clashing = exportedNames(exports).filter((name) => exportCounts.get(name) !== 1);
    const specifiers = clashing.map((name) => exportSpecifier(name, scope.claim(name), exports));
    return {
      view,
      name: exports.descriptor,
      path: `./${stem}${extension}`,
      contested: specifiers.join(', '),
      uncontestedName: clashing.includes(exports.descriptor) ? '' : exports.descriptor,
    };
  });
  return fillTemplate('index', { modules });
}

function exportedNames({ descriptor, types }: Exports): string[] {
  return [descriptor, ...types];
}

/** Writes one item of an `export { }`, such as `type IndexRow as IndexRow_2`. */
function exportSpecifier(name: string, alias: string, { descriptor }: Exports): string {
  const specifier = alias === name ? name : `${name} as ${alias}`;
  return name === descriptor ? specifier : `type ${specifier}`;
}
