// Collects the settings of a node from the parts of the runtime that own them, and applies their rules.
import { resolve } from 'node:path';
import * as v from 'valibot';
import { systemSchema } from '../core/schema.js';
import { defineSetting, nonEmptyText, type Setting, type SettingValues } from '../core/setting.js';
import type { System, SystemAliases } from '../core/system.js';
import { ACCOUNTING_SETTINGS } from '../services/accounting/settings.js';
import { ARCHIVE_SETTINGS } from '../services/archive/settings.js';
import { CATALOG_UPDATE_SETTINGS } from '../services/catalog-update/settings.js';
import { COMMON_DATA_SETTINGS } from '../services/common-data/settings.js';
import { STORE_SETTINGS } from '../store/settings.js';

const CLIENT_SETTINGS = {
  /** The system whose fields and values the node offers. Default: `'OS/390'`. */
  os: defineSetting<System | keyof SystemAliases, System>({
    schema: systemSchema as v.GenericSchema<System | keyof SystemAliases, System>,
    default: 'OS/390',
  }),
  /** The folder for the node's files. Default: `ESY_HOME`, else `esy-views` in the user's state directory. */
  home: defineSetting<string, string | undefined>({
    schema: nonEmptyText,
    default: undefined,
    withAbsolutePaths: (home, absolute) => home && absolute(home),
  }),
};

/** A service that has settings is named here, and in the table below. */
type ServiceSettings = typeof STORE_SETTINGS &
  typeof COMMON_DATA_SETTINGS &
  typeof ACCOUNTING_SETTINGS &
  typeof CATALOG_UPDATE_SETTINGS &
  typeof ARCHIVE_SETTINGS;

export type NodeSettingTable = typeof CLIENT_SETTINGS & ServiceSettings;

declare module '../core/session.js' {
  interface NodeSettings extends SettingValues<ServiceSettings> {}
}

const TABLE: NodeSettingTable = {
  ...CLIENT_SETTINGS,
  ...STORE_SETTINGS,
  ...COMMON_DATA_SETTINGS,
  ...ACCOUNTING_SETTINGS,
  ...CATALOG_UPDATE_SETTINGS,
  ...ARCHIVE_SETTINGS,
};

const SETTINGS = Object.entries<Setting>(TABLE) as [keyof NodeSettingTable, Setting][];

type Values = SettingValues<NodeSettingTable>;

/** The settings that one place gives, such as `logon` or `config.json`, once they have been checked. */
export type Layer = { [Name in keyof Values]?: Values[Name] | undefined };

/** The schema of each setting, as entries for an object's schema. */
export const NODE_SCHEMAS = Object.fromEntries(SETTINGS.map(([name, { schema }]) => [name, v.optional(schema)])) as {
  [Name in keyof Values]: v.OptionalSchema<v.GenericSchema<unknown, Values[Name]>, undefined>;
};

/** Gives a layer in which each relative path counts from a folder. */
export function withAbsolutePaths<T extends Layer>(layer: T, folder: string): T {
  const absolute = (path: string): string => resolve(folder, path);
  const result: Record<string, unknown> = { ...layer };
  for (const [name, setting] of SETTINGS) {
    const value = layer[name];
    if (value !== undefined && setting.withAbsolutePaths) result[name] = setting.withAbsolutePaths(value, absolute);
  }
  return result as T;
}

/** Gives the value of every setting: its default, unless a layer has one. Later layers win. */
export function mergeLayers(layers: readonly Layer[]): Values {
  const values: Record<string, unknown> = {};
  for (const [name, setting] of SETTINGS) {
    values[name] = setting.default;
    for (const layer of layers) {
      const given = layer[name];
      if (given !== undefined) values[name] = setting.merge ? setting.merge(values[name], given) : given;
    }
  }
  return values as Values;
}
