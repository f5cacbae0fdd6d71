// Cuts a line of a DDM into its columns, which stand at fixed positions:
//
// T L DB Name                              F Leng  S D Remark
// M 1 AA PHONE                             A   15  N D Up to three numbers

export interface Columns {
  /** `G` for a group, `P` for a periodic group, `M` for a multiple field, or empty. */
  type: string;
  level: number;
  name: string;
  format: string;
  length: string;
  descriptor: string;
  remark: string;
}

/** The columns, from 1, at which a line's name and format stand. Messages point there. */
export const NAME_COLUMN = 8;
export const FORMAT_COLUMN = 42;

const FIELD_LINE = new RegExp(
  [
    String.raw`^(?<type>[ GPMC]) (?<level>[1-9]) .{2} `,
    String.raw`(?<name>[^\s]{1,33} *)(?<=^.{41})`,
    String.raw`(?<format>[A-Z ])(?<length> {6}| [ \d.,]{3}[\d][ \d]) [A-Z ] (?<descriptor>[A-Z ])`,
    String.raw`(?: (?<remark>.*))?$`,
  ].join(''),
  'i',
);

/** Where the column of descriptors ends. An editor may have trimmed the blanks up to there. */
const WIDTH = 52;

/** Gives `undefined` for a line whose text does not stand in the columns. */
export function splitColumns(line: string): Columns | undefined {
  const groups: Partial<Record<string, string>> | undefined = FIELD_LINE.exec(line.padEnd(WIDTH))?.groups;
  if (!groups) return undefined;
  const cell = (name: string): string => groups[name]?.trim() ?? '';
  return {
    type: cell('type').toUpperCase(),
    level: Number(cell('level')),
    name: cell('name').toUpperCase(),
    format: cell('format').toUpperCase(),
    length: cell('length'),
    descriptor: cell('descriptor').toUpperCase(),
    remark: cell('remark'),
  };
}
