import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const above = join(fileURLToPath(import.meta.url), '../../..');

/** The folder with package.json, whether this runs from dist/ or from the source. */
export const PACKAGE_ROOT = basename(above) === 'dist' ? dirname(above) : above;
