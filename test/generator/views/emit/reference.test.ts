import { render } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { entry, page } from '../../../support/pages.js';
import { scratch } from '../../../support/scratch.js';

test('a reference page has fields against systems and the errata, and page text stays text', async () => {
  const cwd = scratch({
    'spec/printer.md': page({
      fields: ['QUEUE|A8||D|', 'TRAY|N1|M/2||z/OS only.'],
      rest: `Code|Text\n601|Jam.\n\n${entry('QUEUE', 'A8', 'A <script>, a [link] (x), a \\| and *NONE. Possible values: AA.')}`,
    }).replace('\\\t', '|'),
    'spec/errata.json':
      '{ "errata": [{ "view": "PRINTER", "field": "QUEUE", "required": true, "reason": "It | is\\nso." }] }',
  });
  await expect((await render({ cwd, docs: 'docs' })).docs[0].text).toMatchFileSnapshot('__snapshots__/printer.md');
});
