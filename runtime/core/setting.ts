// A node's setting is defined once, by the part of the runtime that uses it. Its types, checks and default all follow.
import * as v from 'valibot';

/** `Given` is what a user writes, and `Value` what the runtime works with. */
export interface Setting<Given = unknown, Value = unknown> {
  schema: v.GenericSchema<Given, Value>;
  default: Value;
  /** For a value that holds paths: gives it with each of them made absolute. */
  withAbsolutePaths?(value: Value, absolute: (path: string) => string): Value;
  /** Joins the values from two places. Without it, `stronger` replaces `weaker`. */
  merge?(weaker: Value, stronger: Value): Value;
}

export function defineSetting<Given, Value>(setting: Setting<Given, Value>): Setting<Given, Value> {
  return setting;
}

/** What a user may write for a table of settings. */
export type SettingOptions<Table> = {
  [Name in keyof Table]?:
    (Table[Name] extends { schema: v.GenericSchema<infer Given, unknown> } ? Given : never) | undefined;
};

/** The values of a table of settings, checked and with the defaults filled in. */
export type SettingValues<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends { default: infer Value } ? Value : never;
};

export const nonEmptyText: v.GenericSchema<string> = v.pipe(v.string(), v.nonEmpty());

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  return v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max));
}

export function nameOfLength(maxLength: number): v.GenericSchema<string> {
  return v.pipe(
    v.string(),
    v.trimEnd(),
    v.nonEmpty(),
    v.maxLength(maxLength),
    v.check((name) => name.isWellFormed(), 'must not hold half a character'),
  );
}

export function nameInCapitals(maxLength: number): v.GenericSchema<string> {
  return v.pipe(nameOfLength(maxLength), v.toUpperCase());
}
