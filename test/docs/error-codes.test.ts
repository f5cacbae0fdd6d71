// A code can occur if any view can give it, or if its number stands in the code that the service runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as views from 'esy-views/views';
import { expect, test } from 'vitest';
import { GENERAL_ERRORS } from '../../runtime/core/error.js';
import { contents, ROOT } from '../support/scratch.js';

/** The folders of other services whose failures a service passes on. */
const BORROWED = { 'file-maintenance': ['catalog-update'], archive: ['catalog-update'] };

const codesIn = (text) => (text.match(/\b\d{3}\b/g) ?? []).map(Number);

test.each(Object.values(views))('the page of $name says which codes cannot occur', ({ name, errors }) => {
  const service = name.toLowerCase();
  const folders = [service, ...(BORROWED[service] ?? [])];
  const sources = folders.flatMap((folder) => Object.values(contents(join(ROOT, 'runtime/services', folder))));
  const used = codesIn(sources.join('\n'));
  const codes = new Set(errors.map(({ code }) => code));
  const unused = [...codes].filter((code) => !used.includes(code) && !(code in GENERAL_ERRORS));

  const page = readFileSync(join(ROOT, 'docs/services', `${service}.md`), 'utf8');
  const claim = /The codes? [^.]* cannot occur|All of the manual's codes can occur/.exec(page);
  expect(claim).not.toBeNull();
  expect(codesIn(claim[0])).toEqual(unused);
});
