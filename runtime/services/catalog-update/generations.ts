// Generation data groups on OS/390.
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import type { Catalog } from './catalog.js';
import { parseDsname } from './dsname.js';
import type { DatasetEntry, GroupEntry } from './entry.js';

/** The highest number that a generation can have. After it, the numbers begin again at 1. */
export const MAX_GENERATION = 9999;

/** The number in a name that ends in `.GnnnnVnn`. */
function generationOf(name: string): number | undefined {
  return Number(/\.G(\d{4})V\d\d$/.exec(name)?.[1]) || undefined;
}

export function namesGeneration(dsname: string): boolean {
  const { name, relative } = parseDsname(dsname);
  return relative !== undefined || generationOf(name) !== undefined;
}

/** Sorts generations oldest first. In a group with both very high and very low numbers, the low ones are the newer. */
export function inOrderOfAge<T>(items: readonly T[], numberOf: (item: T) => number): T[] {
  const hasWrapped = items.some((item) => numberOf(item) > MAX_GENERATION - 1000);
  const age = (item: T): number => numberOf(item) + (hasWrapped && numberOf(item) <= 1000 ? MAX_GENERATION : 0);
  return items.toSorted((a, b) => age(a) - age(b));
}

export function numberAfter(number: number, steps: number): number {
  return ((number + steps - 1 + MAX_GENERATION) % MAX_GENERATION) + 1;
}

const numberOf = ({ name }: DatasetEntry): number => generationOf(name) ?? 0;

async function generationsOf(catalog: Catalog, group: string): Promise<DatasetEntry[]> {
  return inOrderOfAge(
    (await catalog.children(group)).filter((entry) => entry.kind === 'dataset'),
    numberOf,
  );
}

/** The name of a relative generation. (0) is the newest, (-n) counts back through the entries, and (+n) adds to the newest number. */
export async function absoluteName(catalog: Catalog, group: string, relative: number): Promise<string | undefined> {
  if ((await catalog.get(group))?.kind !== 'group') return undefined;
  const generations = await generationsOf(catalog, group);
  if (relative <= 0) return generations.at(relative - 1)?.name;
  const newest = generations.at(-1);
  return `${group}.G${String(numberAfter(newest ? numberOf(newest) : 0, relative)).padStart(4, '0')}V00`;
}

/** What has to leave a group when a generation joins it: another version of the same, or those that roll off. */
export async function makeRoom(
  catalog: Catalog,
  group: GroupEntry,
  joining: DatasetEntry,
): Promise<{ replaced: DatasetEntry[]; rolledOff: DatasetEntry[] }> {
  if (generationOf(joining.name) === undefined) {
    throw new Fault(
      565,
      `${group.name} is a generation group. Name a generation, such as ${group.name}(+1) or ${group.name}.G0001V00.`,
    );
  }
  const generations = await generationsOf(catalog, group.name);
  const replaced = generations.filter((entry) => numberOf(entry) === numberOf(joining));
  if (replaced.length > 0 || generations.length < group.limit) return { replaced, rolledOff: [] };
  if (inOrderOfAge([...generations, joining], numberOf)[0] === joining) {
    throw new Fault(
      INVALID_OPERAND,
      `${group.name} is full, and ${joining.name} is older than all that it keeps. Catalog a later generation.`,
    );
  }
  return {
    replaced,
    rolledOff: group.empty ? generations : generations.slice(0, generations.length - group.limit + 1),
  };
}
