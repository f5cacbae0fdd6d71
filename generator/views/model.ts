// The model: all that the pages say, as plain JSON. It is the only link between reading pages and writing code.
import type { Statement } from '../../runtime/core/descriptor.js';
import type { Format } from '../../runtime/core/format.js';
import type { System } from '../../runtime/core/system.js';

export type { Format, Statement, System };

/** One page of the manual. Here and below, an empty list of systems means that the page names none. */
export interface View {
  name: string;
  /** The view's file number. */
  file: number;
  systems: System[];
  statements: Statement[];
  /** What the view is for. */
  task: string;
  /** What the page says of the order of the rows. */
  order?: string;
  /** In the order of the field tables. */
  fields: Field[];
  /** A code stands once for each text that it has. */
  errors: ErrorCode[];
  /** Where this view departs from its page. */
  errata: Correction[];
  /** It was read from a DDM alone, so it has no rules, values or codes but those of errata. */
  fromDdm?: true;
}

/** A row of a field table, joined with its entry under "Field Descriptions". */
export interface Field {
  name: string;
  format: Format;
  /** 1, unless it is a multiple field. */
  occurrences: number;
  /** From a DDM: it is in a periodic group, so its values line up with those of the other members. */
  periodic?: true;
  descriptor: boolean;
  systems: System[];
  remarks: string;
  description: string;
  values: Value[];
  /** The list of values is not complete. */
  open?: true;
  default?: string;
  /** The field has a meaning when one of these holds. Empty: always. */
  relevant: Condition[];
  /** The field must be given when one of these holds. Empty: never. */
  required: Requirement[];
  /** It is an input that never filters rows, or it is an output only. */
  role?: 'input' | 'output';
  /** The sentence in which the page calls it deprecated. */
  deprecated?: string;
  /** From errata: it holds bytes, whatever its format. */
  bytes?: true;
}

/** One of a field's listed values. */
export interface Value {
  /** As the page spells it, except that `<blank>` is `''`. */
  value: string;
  explanation: string;
  systems: System[];
  /** From errata: what the value stands for, such as `YES,<number>`. */
  pattern?: string;
  /** From errata: the one statement that takes this function. */
  statement?: Statement;
}

/** Another field, as a rule FUNCTION, has one of these values; with `except`, none of them. */
export interface Condition {
  field: string;
  values: string[];
  except?: true;
}

/** All parts must hold; with none, the field is always required. */
export interface Requirement {
  when?: Condition;
  systems?: System[];
  /** The sentence, where it has a condition that only a service can judge. Such a requirement is not enforced. */
  proviso?: string;
}

/** A row of the table of error codes. */
export interface ErrorCode {
  code: number;
  text: string;
  systems: System[];
}

/** An erratum that was applied. */
export interface Correction {
  /** A field's name, an error code, or `''` for the view as a whole. */
  target: string;
  reason: string;
}

/** A format as a page writes it, such as `N7.2`. */
export function printFormat({ type, length, decimals }: Format): string {
  return `${type}${length ?? ''}${decimals ? `.${decimals}` : ''}`;
}
