// The texts of the files that `esygen init` writes.
import { existsSync } from 'node:fs';
import { basename, dirname, join, parse, relative, sep } from 'node:path';
import { PACKAGE_ROOT } from './package-root.js';
import { foldersUpFrom } from './paths.js';
import { CONFIG_FILE } from './settings-files.js';

export const STARTER_PAGE_FILE = 'print-queue.md';

export const STARTER_PAGE = `# PRINT-QUEUE

|           |                                |
| --------- | ------------------------------ |
| File      | 90                             |
| Statement | FIND / PROCESS                 |
| Task      | Queues documents for printing. |

## Fields

| Dictionary Field Name | F/L | Mu  | DE  | Remarks                                  |
| --------------------- | --- | --- | --- | ---------------------------------------- |
| ERROR-CODE            | N3  |     |     |                                          |
| ERROR-TEXT            | A58 |     |     |                                          |
| FUNCTION              | A8  |     | D   | Required.                                |
| DOCUMENT              | A20 |     | D   | Required for function ADD.               |
| COPIES                | N2  |     | D   | Relevant for function ADD. Default is 1. |
| OWNER                 | A8  |     | D   | Relevant for function LIST.              |

## Relevant Error Codes

| Code | Text                            |
| ---- | ------------------------------- |
| 901  | Document :1: is queued already. |

## Field Descriptions

| Field Name | Type/Length |
| ---------- | ----------- |
| FUNCTION   | (A8)        |

What to do. Possible values:

| Value | Explanation        |
| ----- | ------------------ |
| ADD   | Queues a document. |
| LIST  | Shows the queue.   |
`;

/** The errata of the starter page, for a file at `path`. */
export function starterErrata(path: string): string {
  return `{
${schemaLine('errata', path)}  // An erratum corrects a page without editing it, so that a new edition can replace the page as it is.
  "errata": [
    {
      "view": "PRINT-QUEUE",
      "field": "FUNCTION",
      "takes": { "ADD": "PROCESS", "LIST": "FIND" },
      "reason": "The page does not say which statement each function takes."
    }
  ]
}
`;
}

/** The settings, for a file at `path`. */
export function starterSettings(path: string, importExtension: string): string {
  return `{
${schemaLine('settings', path)}  "pages": "spec",
  "out": ${JSON.stringify(starterOutput(path))},
  "builtInErrata": true,
  "importExtension": "${importExtension}"
}
`;
}

/** Several files of settings can share a folder, so each gets an output folder that is named after it. */
function starterOutput(path: string): string {
  return basename(path) === CONFIG_FILE ? 'generated' : `generated-${parse(path).name}`;
}

/**
 * Gives the line that leads from a file to one of our JSON schemas. It leads to the project's own installation if there
 * is one, since that way is the same on every machine. Else it leads to the package that is running, unless Yarn's
 * Plug'n'Play keeps that in its cache.
 */
function schemaLine(name: 'errata' | 'settings', from: string): string {
  const schema = `docs/schemas/${name}.json`;
  const folder = dirname(from);
  const candidates = foldersUpFrom(folder).map((it) => join(it, 'node_modules/esy-views', schema));
  const installed = candidates.find((path) => existsSync(path));
  if (installed === undefined && process.versions.pnp !== undefined) return '';
  const target = installed ?? join(PACKAGE_ROOT, schema);
  const link = relative(folder, target).replaceAll(sep, '/');
  const value = JSON.stringify(link.startsWith('../') ? link : `./${link}`);
  return `  "$schema": ${value},\n`;
}
