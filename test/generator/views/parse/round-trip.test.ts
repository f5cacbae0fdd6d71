import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMS, writePage } from '../../../support/page-writer.js';
import { parsePage } from '../../../support/pages.js';
import { views } from '../../../support/random-views.js';

const byName = (fields) => fields.toSorted((a, b) => (a.name < b.name ? -1 : 1));

test.each(Object.keys(FORMS))('a random model written with %s reads back the same', async (form) => {
  const style = fc.record({ laterNames: fc.boolean(), separator: fc.constantFrom('\n\n', '\n', '\n\n\n') });
  await fc.assert(
    fc.asyncProperty(views, style, async (view, options) => {
      const read = await parsePage(writePage(view, form, options));
      expect(read.messages).toEqual([]);
      const fields = byName(read.view.fields).map((field) => ({ ...field, remarks: undefined }));
      expect({ ...read.view, fields }).toEqual({ ...view, fields: byName(view.fields), errata: [] });
    }),
    { numRuns: 80 },
  );
});
