import type { System } from './system.js';

/** `FIND` reads rows; `PROCESS` performs an action. */
export type Statement = 'FIND' | 'PROCESS';

/** A listed value of which there is more to say than its spelling. */
export interface ValueDescriptor {
  readonly value: string;
  /** Absent: wherever the field exists. */
  readonly systems?: readonly System[];
  /** What the value stands for, with `<number>` for any run of digits and `<6 digits>` for exactly six. */
  readonly pattern?: string;
  /** For a function: the one statement that takes it. Absent: all of the view's. */
  readonly statement?: Statement;
}

/** A case in which a field must be given. */
export interface RequiredCase {
  /** Values of the view's selector. Absent: all. */
  readonly functions?: readonly string[];
  /** Absent: wherever the field exists. */
  readonly systems?: readonly System[];
}

/** What the runtime knows of a field. */
export interface FieldDescriptor {
  /** The dictionary name, such as `DATA-ID`. */
  readonly name: string;
  /** The Natural format, such as `A8` or `N7.2`. */
  readonly format: string;
  /** For a multiple field: how many values it holds at most. */
  readonly occurrences?: number;
  /** It is in a periodic group, so the place of each value matters, and a blank one is kept. */
  readonly periodic?: true;
  /** It can be searched on, and is an input unless its role says otherwise. */
  readonly descriptor?: true;
  /** Absent: all of the view's. */
  readonly systems?: readonly System[];
  /** An input is one literal value even in a search. An output is never given to an action. */
  readonly role?: 'input' | 'output';
  /** It holds bytes, whatever its format says. */
  readonly bytes?: true;
  readonly values?: readonly (string | ValueDescriptor)[];
  /** Values beyond those listed are allowed. */
  readonly open?: true;
  readonly default?: string;
  /** The values of the view's selector that take this field. Absent: all. */
  readonly functions?: readonly string[];
  readonly required?: true | readonly RequiredCase[];
}

/** One line of a page's table of error codes. */
export interface ErrorDescriptor {
  readonly code: number;
  readonly text: string;
  /** Absent: all of the view's. */
  readonly systems?: readonly System[];
}

/** What the runtime knows of a view: plain data, written by the generator. */
export interface ViewDescriptor {
  readonly name: string;
  readonly file: number;
  readonly systems: readonly System[];
  readonly statements: readonly Statement[];
  /** The property whose value decides which other fields a call takes; as a rule, `function`. */
  readonly selector?: string;
  /** By property name. */
  readonly fields: Readonly<Record<string, FieldDescriptor>>;
  readonly errors: readonly ErrorDescriptor[];
}

/** What the compiler knows of a view: its row and its requests on each system. */
export interface ViewTypes {
  name: string;
  errorCode: number;
  systems: Partial<Record<System, { row: object; find?: object; process?: object }>>;
}

/** A descriptor together with its types. */
export interface View<Types extends ViewTypes = ViewTypes> extends ViewDescriptor {
  /** Carries the types for the compiler. It does not exist at run time. */
  readonly '~types'?: Types;
}

/** Joins a descriptor to its types. Generated modules call this. */
export function defineView<Types extends ViewTypes>(descriptor: ViewDescriptor): View<Types> {
  return descriptor;
}

/** Whether a list that is absent when it means "all" covers an item. */
export function covers<T>(list: readonly T[] | undefined, item: T | undefined): boolean {
  return list === undefined || (item !== undefined && list.includes(item));
}

/** The values listed for a field, on one system or on any. */
export function valuesOf(field: FieldDescriptor, system?: System): ValueDescriptor[] {
  return (field.values ?? [])
    .map((value) => (typeof value === 'string' ? { value } : value))
    .filter((value) => system === undefined || covers(value.systems, system));
}

/** The fields that exist on a system, as pairs of property and descriptor. */
export function fieldsOf(view: ViewDescriptor, system: System): [string, FieldDescriptor][] {
  return Object.entries(view.fields).filter(([, field]) => covers(field.systems, system));
}
