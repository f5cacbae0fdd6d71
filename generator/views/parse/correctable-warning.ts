import type { Diagnostic } from '../../read/diagnostic.js';
import type { View } from '../model.js';

/** The property of a field or view that a warning is about. An erratum that states this property resolves the warning. */
export type Aspect =
  | 'format'
  | 'occurrences'
  | 'descriptor'
  | 'systems'
  | 'values'
  | 'default'
  | 'required'
  | 'functions'
  | 'role'
  /** Whether it is an input. Its role says so, and so does its being a descriptor or none. */
  | 'input'
  | 'describedAs'
  | 'statements'
  | 'ignore';

/** A warning that an erratum can resolve. For what a page lacks altogether it is an error, and for a mere doubt a note. */
export interface CorrectableWarning {
  /** Empty if it is about the view. */
  field: string;
  aspect: Aspect;
  /** With `ignore`: the sentence, or the first row of the table. */
  text?: string;
  warning: Diagnostic;
  /** Whether it matters in the finished view, which a DDM or other errata may have changed. Absent: it does. */
  mattersIn?: (view: View) => boolean;
  /** The field's list of values is open for this doubt alone. */
  opensList?: true;
}

/** An erratum on one line, ready to be pasted into errata.json. */
export function erratumText(view: string, field: string, changes: object): string {
  const erratum = { view, ...(field !== '' && { field }), ...changes, reason: '...' };
  return JSON.stringify(erratum, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, '')
    .replace(/\n */g, ' ');
}
