// Random models, and the opposite of the parser: a model written as a page in any of its forms.
import fc from 'fast-check';

const SYSTEMS = ['OS/390', 'VSE/ESA', 'BS2000/OSD'];
const LATER_NAMES = { 'OS/390': 'z/OS', 'VSE/ESA': 'z/VSE', 'BS2000/OSD': 'BS2000' };

const name = fc.stringMatching(/^[A-Z]{2,5}(-[A-Z0-9]{1,4}){1,2}$/);
const value = fc
  .stringMatching(/^[A-Z]{2}[A-Z0-9]{0,3}(-[A-Z])?$/)
  .filter((it) => !/^(VSE|ZOS|ZVSE|OS390|FILE|TASK)/.test(it));
const words = ['queue', 'holds', 'the', '*/', '{{x}}', '*NONE', '<n>', 'a|b', '${y}', 'größe', '(so)', "it's", '&'];
const sentence = fc
  .array(fc.constantFrom(...words), { maxLength: 6 })
  .map((some) => ['Gives', ...some, 'here.'].join(' '));
const format = fc.oneof(
  fc.record({ type: fc.constantFrom('A', 'U', 'B'), length: fc.integer({ min: 1, max: 253 }) }),
  fc.record(
    {
      type: fc.constantFrom('N', 'P'),
      length: fc.integer({ min: 1, max: 22 }),
      decimals: fc.integer({ min: 1, max: 7 }),
    },
    { requiredKeys: ['type', 'length'] },
  ),
  fc.constantFrom({ type: 'I', length: 2 }, { type: 'F', length: 8 }, { type: 'D' }, { type: 'T' }, { type: 'L' }),
);

function fields(systems, functions) {
  const some = fc.subarray(functions, { minLength: Math.min(1, functions.length) });
  const when = some.map((values) => ({ field: 'FUNCTION', values }));
  const conditional =
    functions.length > 0
      ? [when.map((it) => [{ when: it }]), when.map((it) => [{ when: { ...it, except: true } }])]
      : [];
  const field = fc.record({
    name,
    format,
    occurrences: fc.oneof(fc.constant(1), fc.integer({ min: 2, max: 99 })),
    descriptor: fc.boolean(),
    systems: systems.length > 0 ? fc.subarray(systems, { minLength: 1 }) : fc.constant([]),
    description: sentence,
    values: fc.uniqueArray(fc.record({ value, explanation: sentence }), { maxLength: 3, selector: (it) => it.value }),
    hasDefault: fc.boolean(),
    relevant: functions.length > 0 ? fc.array(when, { maxLength: 1 }) : fc.constant([]),
    required: fc.oneof(fc.constant([]), fc.constant([{}]), ...conditional),
  });
  return fc
    .uniqueArray(field, { minLength: 1, maxLength: 6, selector: (it) => it.name.replaceAll('-', '') })
    .map((all) =>
      all.map(({ hasDefault, values, ...own }) => ({
        ...own,
        ...(values.length > 0 && { format: { type: 'A', length: 8 } }),
        ...(values.length > 0 && hasDefault && { default: values[0].value }),
        values: values.map((it) => ({ ...it, systems: own.systems })),
      })),
    );
}

export const views = fc
  .tuple(fc.subarray(SYSTEMS), fc.uniqueArray(value, { maxLength: 4 }))
  .chain(([systems, functions]) => {
    const values = functions.map((it) => ({ value: it, explanation: 'Acts.', systems }));
    const selector = {
      name: 'FUNCTION',
      format: { type: 'A', length: 8 },
      occurrences: 1,
      descriptor: true,
      systems,
      description: 'Chooses.',
      values,
      relevant: [],
      required: [{}],
    };
    const marks = systems.length > 0 ? fc.subarray(systems, { minLength: 1 }) : fc.constant([]);
    return fc.record({
      name,
      file: fc.integer({ min: 1, max: 255 }),
      systems: fc.constant(systems),
      statements: fc.subarray(['FIND', 'PROCESS'], { minLength: 1 }),
      task: sentence,
      fields: fields(systems, functions).map((all) => (functions.length > 0 ? [...all, selector] : all)),
      errors: fc.array(fc.record({ code: fc.integer({ min: 500, max: 999 }), text: sentence, systems: marks }), {
        maxLength: 4,
      }),
    });
  });

function blocksOf(view, spell) {
  const formatOf = ({ format: { type, length = '', decimals } }) => `${type}${length}${decimals ? `.${decimals}` : ''}`;
  const remarksOf = ({ relevant, required, default: preset }) =>
    [
      ...relevant.map(({ values }) => `Relevant for functions ${values.join(', ')}.`),
      ...required.map(({ when }) =>
        when
          ? `Required for ${when.except ? 'all functions except' : 'function'} ${when.values.join(' and ')}.`
          : 'Required.',
      ),
      ...(preset ? [`Default is ${preset}.`] : []),
    ].join(' ');
  const fieldTable = (heading, own) => {
    const rows = own.map((it) => [
      it.name,
      formatOf(it),
      it.occurrences > 1 ? `M/${it.occurrences}` : '',
      it.descriptor ? 'D' : '',
      remarksOf(it),
    ]);
    return rows.length > 0
      ? [{ heading }, { rows: [['Dictionary Field Name', 'F/L', 'Mu', 'DE', 'Remarks'], ...rows] }]
      : [];
  };
  const common = view.fields.filter(({ systems }) => systems.length === view.systems.length);
  const opSys = view.systems.length > 0 ? [['Op-Sys', view.systems.map(spell).join(', ')]] : [];
  const errorRows = view.errors.map(({ code, text, systems }) => [
    String(code),
    text,
    ...view.systems.map((it) => (systems.includes(it) ? 'X' : '')),
  ]);
  return [
    { heading: view.name },
    { rows: [['File', String(view.file)], ...opSys, ['Statement', view.statements.join(' / ')], ['Task', view.task]] },
    ...fieldTable('Common Fields for all Operating Systems', common),
    ...view.systems.flatMap((system) =>
      fieldTable(
        `Additional Fields Supported for ${spell(system)}`,
        view.fields.filter((it) => !common.includes(it) && it.systems.includes(system)),
      ),
    ),
    ...(errorRows.length > 0
      ? [{ heading: 'Relevant Error Codes' }, { rows: [['Code', 'Text', ...view.systems.map(spell)], ...errorRows] }]
      : []),
    { heading: 'Field Descriptions' },
    ...view.fields.flatMap((field) => [
      {
        rows: [
          ['Field Name', 'Type/Length', 'Operating System'],
          [field.name, `(${formatOf(field)})`, field.systems.map(spell).join(', ')],
        ],
      },
      { text: field.description + (field.values.length > 0 ? ' Possible values:' : '') },
      ...(field.values.length > 0
        ? [{ rows: [['Value', 'Explanation'], ...field.values.map((it) => [it.value, it.explanation])] }]
        : []),
    ]),
  ];
}

const pipes = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

const html = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Columns padded to their widest cell, as a PDF or an editor that expands tabs gives them. */
function aligned(rows) {
  const widths = rows[0].map((_, index) => Math.max(...rows.map((cells) => cells[index].length)) + 2);
  return rows
    .map((cells) =>
      cells
        .map((cell, index) => cell.padEnd(widths[index]))
        .join('')
        .trimEnd(),
    )
    .join('\n');
}

export const FORMS = {
  html: ({ heading, text, rows }) =>
    heading
      ? `<h1>${heading}</h1>`
      : text
        ? `<p>${html(text)}</p>`
        : `<table>${rows.map((cells) => `<tr>${cells.map((cell) => `<td>${html(cell)}`).join('')}`).join('')}</table>`,
  'aligned spaces': ({ heading, text, rows }) => heading ?? text ?? aligned(rows),
  'single spaces': ({ heading, text, rows }) =>
    heading ?? text ?? rows.map((cells) => cells.map((cell) => cell || '\u00a0').join(' ')).join('\n'),
  tabs: ({ heading, text, rows }) => heading ?? text ?? rows.map((cells) => cells.join('\t')).join('\n'),
  pipes: ({ heading, text, rows }) =>
    heading ? `## ${heading}` : (text ?? [rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map(pipes).join('\n')),
};

export function writePage(view, form, { laterNames = false, separator = '\n\n' } = {}) {
  return blocksOf(view, (system) => (laterNames ? LATER_NAMES[system] : system))
    .map(FORMS[form])
    .join(separator);
}
