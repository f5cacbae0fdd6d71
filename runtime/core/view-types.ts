import type { ViewTypes } from './descriptor.js';
import type { System } from './system.js';

/** The row of a view on a system; on several systems, any of their rows. */
export type RowOf<Types extends ViewTypes, S extends System = System> = Part<Types, S, 'row'>;

/** What `find` or `process` takes for a view on a system. */
export type RequestOf<Types extends ViewTypes, Method extends 'find' | 'process', S extends System = System> = Part<
  Types,
  S,
  Method
>;

type Part<Types extends ViewTypes, S extends System, Name extends string> = S extends keyof Types['systems']
  ? Types['systems'][S] extends Record<Name, infer Found>
    ? Found
    : never
  : never;

/** The properties of any row in a union of rows. */
export type PropertyOf<Row> = Row extends unknown ? keyof Row & string : never;

/** One value of a property: for a multiple field, one occurrence. */
export type ValueOf<Row, Property extends string> =
  Row extends Record<Property, infer Value> ? (Value extends readonly (infer Item)[] ? Item : Value) : never;
