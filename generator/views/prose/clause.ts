import type { System } from '../model.js';
import type { Qualifiers } from './qualifiers.js';

/** One value in a sentence such as "Possible values are FAST (default) or SLOW". */
export interface ListedValue {
  spelling: string;
  /** The words in brackets after it, with the brackets. */
  explanation: string;
}

/** One thing that a sentence says about its field. */
export type Clause =
  /** `also` adds a case to those in which the field is relevant, but does not by itself tie the field to any. */
  | ({ kind: 'required' | 'optional' | 'relevant' | 'also' } & Qualifiers)
  | { kind: 'default'; value: string }
  /** With no values, it only announces them: "Possible values:". */
  | { kind: 'values'; values: ListedValue[]; systems?: System[] }
  | { kind: 'output' }
  /** It is understood, and has no effect. */
  | { kind: 'neutral' };
