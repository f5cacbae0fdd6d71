// Shares the width of a terminal among the columns of a table.

/** How wide a column would like to be, and how narrow it may get. */
export interface WidthRange {
  full: number;
  least: number;
}

/** Narrows the widest columns until all fit in `room`. Gives `undefined` if they cannot. */
export function fitWidths(ranges: readonly WidthRange[], room: number): number[] | undefined {
  const widthsUpTo = (cap: number): number[] => ranges.map(({ full, least }) => Math.max(least, Math.min(full, cap)));
  const widest = Math.max(0, ...ranges.map(({ full }) => full));
  for (let cap = Math.min(widest, room); cap >= 0; cap--) {
    const widths = widthsUpTo(cap);
    const total = widths.reduce((sum, width) => sum + width, 0);
    if (total <= room) return widths;
  }
  return undefined;
}
