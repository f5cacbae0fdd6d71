#!/usr/bin/env node
import nodeModule from 'node:module';

// Node 22 and later can keep compiled code between runs. The import follows as a call, because a static import would be
// compiled before the cache is on.
try {
  (nodeModule as { enableCompileCache?: () => unknown }).enableCompileCache?.();
} catch {
  // Without the cache, the start is only slower.
}

const { esyctl } = await import('./program.js');
await esyctl(process.argv.slice(2));
