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

/** The errata files of a run. */
export interface ErrataSources {
  /** Ours. They are at hand even when they are not applied, since they tell which views are built in. */
  builtIn: Source[];
  appliesBuiltIn: boolean;
  /** The project's own, in order. */
  own: Source[];
}

/** The name that stands for the file of our errata, whose path differs from one installation to the next. */
export const BUILT_IN_ERRATA = '<built-in errata>';

/** A file that the generator makes. */
export interface RenderedFile {
  /** Its name within its output folder. */
  name: string;
  text: string;
}
