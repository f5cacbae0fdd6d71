/** The size limit of a file of pages. The largest page of the manual is about 50 kB, and a file may hold all 58. */
export const MAX_PAGE_BYTES = 8 * 2 ** 20;

/** The size limit of a file of errata. */
export const MAX_ERRATA_BYTES = 8 * 2 ** 20;

/** How deep lists, JSON, or the elements of an HTML page may nest. */
export const MAX_NESTING = 200;

/** A page that cannot be read at all. */
export class UnreadablePage extends Error {
  readonly line: number;

  constructor(message: string, line = 1) {
    super(message);
    this.line = line;
  }
}
