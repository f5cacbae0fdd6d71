// The entry `esy-views/testing`.
export { makeRow } from './make-row.js';
export { createSandbox, type Sandbox } from './sandbox.js';
