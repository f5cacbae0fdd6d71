import { render } from 'esy-views/generator';
import { Project, SyntaxKind } from 'ts-morph';
import { expect, test } from 'vitest';
import { entry, page, readPage } from '../../../support/pages.js';
import { scratch } from '../../../support/scratch.js';

/** The names of the deprecated fields, once with `text` in the remarks of FORM and once in its description. */
async function deprecatedBy(text) {
  const pages = [
    page({ fields: ['QUEUE|A8||D|', `FORM|A8||D|${text}`] }),
    page({ fields: ['QUEUE|A8||D|', 'FORM|A8||D|'], rest: entry('FORM', 'A8', text) }),
  ];
  const read = await Promise.all(pages.map((it) => readPage(it)));
  return read.map(({ view }) => view.fields.filter((it) => it.deprecated).map(({ name }) => name));
}

test.each([
  'Deprecated.',
  'Deprecated, use QUEUE.',
  'Deprecated: use QUEUE.',
  'Obsolete since version 3.',
  'The paper (deprecated).',
  'Name of the JES form (deprecated).',
  'JES form name. Deprecated.',
  'The paper. It is deprecated.',
  'Possible values are A4 or A5. Deprecated.',
  'This field is deprecated and will be removed.',
  'Note: The use of this field is deprecated.',
  'This field is still accepted, but deprecated.',
  'FORM has been deprecated in favour of QUEUE.',
  'The field FORM is obsolete.',
])('%j deprecates its field', async (text) => {
  expect(await deprecatedBy(text)).toEqual([['FORM'], ['FORM']]);
});

test.each([
  'Not deprecated.',
  'This field is not deprecated.',
  'This field is no longer deprecated.',
  'The value A5 is deprecated.',
  'The value A5 of this field is deprecated.',
  'A5 is deprecated.',
  'The value A5 is small. It is deprecated.',
  'Possible values are A4 or A5 (deprecated).',
  'Deprecated values are ignored.',
  'Lists deprecated printers.',
  'Whether the printer is obsolete.',
  'Using a blank in this field is deprecated.',
  'Possible values are QUEUE or TRAY. QUEUE is deprecated.',
])('%j deprecates no field', async (text) => {
  expect(await deprecatedBy(text)).toEqual([[], []]);
});

test.each(['Replaces the deprecated field QUEUE.', 'Use it instead of QUEUE, which is deprecated.'])(
  '%j deprecates the other field',
  async (text) => {
    expect(await deprecatedBy(text)).toEqual([['QUEUE'], ['QUEUE']]);
  },
);

test.each(['Value|Explanation\nA4|Usual.\nA5|Deprecated.', '- A4: Usual.\n- A5: Small. Deprecated.'])(
  'the deprecated value in %j leaves its field alone',
  async (text) => {
    const { field } = await readPage(page({ rest: entry('QUEUE', 'A8', text) }));
    expect(field('QUEUE').deprecated).toBeUndefined();
  },
);

test('a sentence under the table deprecates the fields that it names', async () => {
  const { view } = await readPage(
    page({ fields: ['QUEUE|A8||D|', 'FORM|A8||D|', 'TRAY|A8||D|'], rest: 'The fields FORM and TRAY are deprecated.' }),
  );
  expect(view.fields.map(({ deprecated }) => deprecated !== undefined)).toEqual([false, true, true]);
});

test.each([
  ['our templates', {}],
  ["a user's templates", { 'own/field.hbs': '{{name}}', 'own/values.hbs': '{{name}}' }],
  ['empty templates', { 'own/field.hbs': '', 'own/values.hbs': '' }],
])('with %s, each declaration of a deprecated field has the tag, and no other tag', async (_, templates) => {
  const fields = [
    'FUNCTION|A8||D|Required. Possible values are START or STOP. Deprecated.',
    'FORM|A8||D|Deprecated, see */ @internal. Relevant for function START. Possible values are A4 or A5.',
    'QUEUE|A8||D|',
  ];
  const cwd = scratch({ 'spec/printer.md': page({ fields }), 'own/header.hbs': '', ...templates });
  const { files } = await render({ cwd, templates: 'own' });
  const { text } = files.find((file) => file.text.includes('defineView('));
  const module = new Project({ useInMemoryFileSystem: true }).createSourceFile('printer.ts', text);
  const declarations = [...module.getDescendantsOfKind(SyntaxKind.PropertySignature), ...module.getTypeAliases()];
  const tagsOf = (it) => it.getJsDocs().flatMap((doc) => doc.getTags().map((tag) => tag.getTagName()));

  expect(declarations.filter((it) => it.getName() === 'form').length).toBeGreaterThan(2);
  for (const declaration of declarations) {
    const isDeprecated = ['function', 'form', 'PrinterFunction', 'PrinterForm'].includes(declaration.getName());
    expect(tagsOf(declaration), declaration.getName()).toEqual(isDeprecated ? ['deprecated'] : []);
  }
});
