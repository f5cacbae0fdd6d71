// The entry `esy-views`. It also exports the types that its signatures use, as a user's declarations must name them.
export type { Value as SingleValue } from '../core/domain.js';
export { isViewError, ViewError, type FaultOptions } from '../core/error.js';
export type { FieldValue } from '../core/field.js';
export type { Criterion, System, View } from '../core/index.js';
export { requestSchema, type RequestIssue, type RequestSchema } from '../core/request-schema.js';
export { valuesOf } from '../core/value-list.js';
export type { FieldRule } from '../core/request.js';
export {
  serve,
  type Call,
  type Delivery,
  type Handlers,
  type Search,
  type ServedRow,
  type Service,
} from '../core/service.js';
export type { Kept, NodeSettings, Session } from '../core/session.js';
export type { CanonicalSystem, SystemAliases, SystemName } from '../core/system.js';
export type { DefaultSystem, PropertyOf, Refusal, RequestOf, RowOf, ValueOf } from '../core/view-types.js';
export type { RemoteOptions } from '../remote/settings.js';
export type { ArchiveRunner } from '../services/archive/settings.js';
export type { CatalogEntry, DatasetEntry, GroupEntry } from '../services/catalog-update/entry.js';
export type { FileEntry } from '../services/catalog-update/lookup.js';
export { listCatalog, lookupCatalog, migrate, type EntryOn } from './catalog.js';
export { logon } from './logon.js';
export { SettingsError, type NodeOptions, type Settings } from './settings.js';
export type { Client, ErrorFields, FindOptions, NodeChoice, ProcessOptions, Rows } from './types.js';
export { withLock, type LockOptions } from './with-lock.js';
