import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds generator/. */
const codeRoot = join(fileURLToPath(import.meta.url), '../../..');

/** The folder with package.json, whether this runs from dist/ or from the source. */
export const PACKAGE_ROOT = basename(codeRoot) === 'dist' ? dirname(codeRoot) : codeRoot;
