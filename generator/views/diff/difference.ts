/** One thing that changed between two editions. */
export interface Difference {
  view: string;
  /** A field's name, an error code, or `''` for the view as a whole. */
  target: string;
  change: string;
  /** A program written against the old edition may no longer compile or run. */
  breaking: boolean;
}

export type Finding = [change: string, breaking: boolean];

export function without<T>(items: readonly T[], others: readonly T[]): T[] {
  const excluded = new Set(others);
  return [...new Set(items)].filter((item) => !excluded.has(item));
}
