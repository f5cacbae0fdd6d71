// The entry `esy-views/core`: what a generated module imports, and the helpers that need no client.
export type { Comparisons, Criterion } from './criteria.js';
export {
  defineView,
  type ErrorDescriptor,
  type FieldDescriptor,
  type RequiredCase,
  type Statement,
  type ValueDescriptor,
  type View,
  type ViewDescriptor,
  type ViewTypes,
} from './descriptor.js';
export { isViewError, ViewError, type GeneralErrorCode } from './error.js';
export { requestSchema, type RequestIssue, type RequestSchema } from './request-schema.js';
export { valuesOf } from './value-list.js';
export type { System } from './system.js';
export {
  defineLayout,
  type DecodeOptions,
  type Extents,
  type LayoutDescriptor,
  type RecordLayout,
} from './records/layout.js';
export type { Extent, RecordReader, Span } from './records/reader.js';
