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

/** No constraint if the call is possible. Otherwise a sentence, which the compiler then shows in its message. */
export type Refusal<Types extends ViewTypes, S extends System, Method extends 'find' | 'process'> = [
  RowOf<Types, S>,
] extends [never]
  ? `${Types['name']} does not exist on ${S}. Log on with another os.`
  : [RequestOf<Types, Method, S>] extends [never]
    ? `${Types['name']} does not take ${Method}. Use ${Method extends 'find' ? 'process' : 'find'}.`
    : unknown;

/** The first system that a view has. */
export type DefaultSystem<Types extends ViewTypes> = 'OS/390' extends keyof Types['systems']
  ? 'OS/390'
  : 'VSE/ESA' extends keyof Types['systems']
    ? 'VSE/ESA'
    : 'BS2000/OSD';
