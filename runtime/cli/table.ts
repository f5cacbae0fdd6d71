import { printable } from '../core/wording.js';

export interface Column {
  title: string;
  right?: boolean;
}

/** Lays rows out under a head, in columns as wide as their text looks on a terminal. */
export async function formatTable(columns: readonly Column[], rows: readonly (readonly string[])[]): Promise<string> {
  const lines = [columns.map(({ title }) => title), ...rows].map((cells) => cells.map(printable));
  // string-width takes 30 ms to load, and most tables can do without it.
  const isPlain = lines.every((cells) => cells.every((cell) => /^[ -~█]*$/.test(cell)));
  const stringWidth = isPlain ? (cell: string): number => cell.length : (await import('string-width')).default;
  const widths = columns.map((_, index) =>
    lines.reduce((widest, cells) => Math.max(widest, stringWidth(cells[index] ?? '')), 0),
  );
  const rule = widths.map((width) => '-'.repeat(width));
  lines.splice(1, 0, rule);
  const pad = (cell: string, index: number): string => {
    const space = ' '.repeat((widths[index] ?? 0) - stringWidth(cell));
    return columns[index]?.right ? space + cell : cell + space;
  };
  return lines.map((cells) => `${cells.map(pad).join('  ').trimEnd()}\n`).join('');
}
