import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { messageOf } from '../core/wording.js';

/** The line that gives an ES module a `require`. Its import has a name that no bundled module is likely to use. */
const BANNER =
  "import { createRequire as newRequire } from 'node:module'; const require = newRequire(import.meta.url);";

let loading: Promise<typeof import('./postgres.js')> | undefined;

/**
 * Loads the PostgreSQL engine. Its driver is CommonJS, and needs a `require` that esbuild's ES modules lack. The
 * outcome is kept, since a bundle may hand out a half-loaded module at the second attempt.
 */
export function loadPostgres(): Promise<typeof import('./postgres.js')> {
  loading ??= import('./postgres.js').catch((cause: unknown) => {
    if (!messageOf(cause).startsWith('Dynamic require of')) throw cause;
    const finding = 'The PostgreSQL driver pg needs require(), which this bundle lacks, as it is an ES module.';
    const remedy = `Bundle with --format=cjs, or give esbuild --banner:js="${BANNER}".`;
    throw new Fault(INTERNAL_ERROR, `${finding} ${remedy}`, { cause });
  });
  return loading;
}
