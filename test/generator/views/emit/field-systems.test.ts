import { render } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { entry, page } from '../../../support/pages.js';
import { scratch } from '../../../support/scratch.js';

const PAGE = page({
  fields: ['QUEUE|A8||D|', 'FORM|A4||D|'],
  rest: `## Field Descriptions\n\n${entry('QUEUE', 'A8', 'The queue.', 'OS/390, BS2000/OSD')}
## Additional Fields Supported for OS/390\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nCLASS|A1||D|\n`,
});

async function moduleText(templates = {}) {
  const cwd = scratch({ 'spec/printer.md': PAGE, 'own/header.hbs': '', ...templates });
  const { files } = await render({ cwd, templates: 'own' });
  return files.map(({ text }) => text).join('\n');
}

test("the comment of a field that all the view's systems have names no system", async () => {
  expect(await moduleText()).toContain('QUEUE (A8).');
});

test('the comment of a field that only some systems have names them', async () => {
  expect(await moduleText()).toContain('CLASS (A1) on OS/390.');
});

test("a user's field template gets all of a field's systems under the key systems", async () => {
  const text = await moduleText({ 'own/field.hbs': '{{name}} on {{listed systems}}' });
  expect(text).toContain('QUEUE on OS/390 and BS2000/OSD');
});
