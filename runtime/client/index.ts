// The entry `esy-views`.
export { ViewError, type FaultOptions } from '../core/error.js';
export type { Criterion, System, View } from '../core/index.js';
export type { FieldRule } from '../core/request.js';
export { serve, type Call, type Handlers, type Search, type ServedRow, type Service } from '../core/service.js';
export type { Session } from '../core/session.js';
export type { RequestOf, RowOf } from '../core/view-types.js';
export type { CatalogEntry } from '../services/catalog-update/entry.js';
export type { FileEntry } from '../services/catalog-update/lookup.js';
export { listCatalog, lookupCatalog, migrate } from './catalog.js';
export { logon } from './logon.js';
export { SettingsError, type NodeOptions, type Settings } from './settings.js';
export type { Client, FindOptions, NodeChoice, ProcessOptions, Rows } from './types.js';
export { withLock, type LockOptions } from './with-lock.js';
