// Reads errata files, whose entries correct views and record layouts alike.
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { closedObject } from '../../runtime/core/schema.js';
import type { Diagnostic } from '../read/diagnostic.js';
import { readJson } from '../read/json.js';
import type { ErrataSources, Source } from '../read/source.js';
import type { PlacedLayoutErratum } from '../records/errata/index.js';
import { layoutErratumSchema } from '../records/errata/schema.js';
import type { PlacedErratum } from '../views/errata/index.js';
import { erratumSchema } from '../views/errata/schema.js';

/** An entry is checked as the one kind that it means to be, so that messages name its own keys. Editors get both. */
const entrySchema = v.lazy((entry) => {
  if (entry === undefined) return v.union([erratumSchema, layoutErratumSchema]);
  const isForLayout = typeof entry === 'object' && entry !== null && 'record' in entry;
  return isForLayout ? layoutErratumSchema : erratumSchema;
});

export const errataSchema = closedObject({ $schema: v.optional(v.string()), errata: v.array(entrySchema) });

export interface Errata {
  views: PlacedErratum[];
  layouts: PlacedLayoutErratum[];
  /** The built-in views that get none of our errata, whether by name, by path or in a copy. */
  uncorrectedViews: string[];
  diagnostics: Diagnostic[];
}

export function readErrata({ builtIn, appliesBuiltIn, own }: ErrataSources): Errata {
  const ours = readFiles(builtIn).views;
  const project = readFiles(own);
  if (appliesBuiltIn) {
    // A project may also name our file by its path, or hold a copy of it.
    const others = project.views.filter((erratum) => !isCopyOfAny(erratum, ours));
    return { ...project, views: [...ours, ...others], uncorrectedViews: [] };
  }
  const copies = project.views.filter((erratum) => isCopyOfAny(erratum, ours));
  const builtInViews = [...new Set(ours.map(({ view }) => view))];
  return { ...project, uncorrectedViews: builtInViews.filter((name) => !copies.some(({ view }) => view === name)) };
}

function readFiles(sources: readonly Source[]): Omit<Errata, 'uncorrectedViews'> {
  const files = sources.map((source) => readJson(source, errataSchema));
  const entries = files.flatMap(
    ({ value, placeOf }) => value?.errata.map((entry, index) => ({ ...entry, at: placeOf(['errata', index]) })) ?? [],
  );
  return {
    views: entries.filter((entry) => 'view' in entry),
    layouts: entries.filter((entry) => 'record' in entry),
    diagnostics: files.flatMap(({ diagnostics }) => diagnostics),
  };
}

/** Whether all that an erratum says, down to its reason, stands in one of the originals. */
function isCopyOfAny(erratum: PlacedErratum, originals: readonly PlacedErratum[]): boolean {
  return originals.some(
    (original) =>
      original.reason === erratum.reason && isDeepStrictEqual({ ...original, ...erratum, at: original.at }, original),
  );
}
