// The texts of the files that `esygen init` writes.
import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { PACKAGE_ROOT } from './package-root.js';
import { foldersUpFrom } from './paths.js';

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
  "$schema": ${schemaLink('errata', path)},
  // An erratum corrects a page without editing it, so that a new edition can replace the page as it is.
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
  "$schema": ${schemaLink('settings', path)},
  "pages": "spec",
  "out": "generated",
  "builtInErrata": true,
  "importExtension": "${importExtension}"
}
`;
}

/**
 * Gives the way from a file to one of our JSON schemas, as a JSON string. It leads to the project's own installation if
 * there is one, since that way is the same on every machine. Else it leads to the package that is running.
 */
function schemaLink(name: 'errata' | 'settings', from: string): string {
  const schema = `docs/schemas/${name}.json`;
  const folder = dirname(from);
  const candidates = foldersUpFrom(folder).map((it) => join(it, 'node_modules/esy-views', schema));
  const target = candidates.find((path) => existsSync(path)) ?? join(PACKAGE_ROOT, schema);
  const link = relative(folder, target).replaceAll(sep, '/');
  return JSON.stringify(link.startsWith('../') ? link : `./${link}`);
}
