/** A file that the generator reads. */
export interface Source {
  /** Its name, as diagnostics should give it. */
  file: string;
  content: Uint8Array | string;
}

/** A file that the generator makes. */
export interface RenderedFile {
  /** Its name within its output folder. */
  name: string;
  text: string;
}
