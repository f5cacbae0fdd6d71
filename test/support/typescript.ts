import { createRequire } from 'node:module';

// `require` spares Node the scan for named exports that importing a CommonJS package costs, which here is half a second.
export const ts = createRequire(import.meta.url)('typescript');
