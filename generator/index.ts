// The entry `esy-views/generator`.
export { formatDiagnostic, type Diagnostic } from './diagnostic.js';
export type { Difference } from './diff/difference.js';
export { diff, type DiffResult } from './diff/index.js';
export { generate, type GenerateOptions, type GenerateResult } from './generate.js';
export type { Condition, Correction, ErrorCode, Field, Format, Model, Requirement, Value, View } from './model.js';
export type { Change } from './output/plan.js';
export { readModel, type ModelResult } from './read-model.js';
export { render, type RenderResult } from './render.js';
export type { Options } from './settings.js';
export type { RenderedFile } from './source.js';
export { watch, type Watcher } from './watch.js';
