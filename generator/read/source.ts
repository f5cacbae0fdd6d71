/** A file that the generator reads. */
export interface Source {
  /** Its name, as diagnostics should give it. */
  file: string;
  content: Uint8Array | string;
}

/** A file that may be a page. */
export interface Page extends Source {
  /** The user named this very file, so it must be a page. One found in a folder need not be. */
  named: boolean;
}

/** A file that the generator makes. */
export interface RenderedFile {
  /** Its name within its output folder. */
  name: string;
  text: string;
}
