// The opposite of the parser: it writes a view as a page, in any of the forms that a page can have.
// A page is first built as a list of blocks, each `{ heading }`, `{ text }` or `{ rows }`.

const LATER_NAMES = { 'OS/390': 'z/OS', 'VSE/ESA': 'z/VSE', 'BS2000/OSD': 'BS2000' };

function printFormat({ type, length = '', decimals }) {
  return decimals ? `${type}${length}.${decimals}` : `${type}${length}`;
}

function printRequirement({ when }) {
  if (!when) return 'Required.';
  return `Required for ${when.except ? 'all functions except' : 'function'} ${when.values.join(' and ')}.`;
}

function remarksOf(field) {
  const sentences = field.relevant.map(({ values }) => `Relevant for functions ${values.join(', ')}.`);
  sentences.push(...field.required.map(printRequirement));
  if (field.default) sentences.push(`Default is ${field.default}.`);
  return sentences.join(' ');
}

function headerBlocks(view, systemName) {
  const rows = [['File', String(view.file)]];
  if (view.systems.length > 0) rows.push(['Op-Sys', view.systems.map(systemName).join(', ')]);
  rows.push(['Statement', view.statements.join(' / ')], ['Task', view.task]);
  return [{ heading: view.name }, { rows }];
}

function fieldTableBlocks(heading, fields) {
  if (fields.length === 0) return [];
  const rows = fields.map((field) => [
    field.name,
    printFormat(field.format),
    field.occurrences > 1 ? `M/${field.occurrences}` : '',
    field.descriptor ? 'D' : '',
    remarksOf(field),
  ]);
  return [{ heading }, { rows: [['Dictionary Field Name', 'F/L', 'Mu', 'DE', 'Remarks'], ...rows] }];
}

function errorBlocks(view, systemName) {
  if (view.errors.length === 0) return [];
  const rows = view.errors.map(({ code, text, systems }) => {
    const marks = view.systems.map((system) => (systems.includes(system) ? 'X' : ''));
    return [String(code), text, ...marks];
  });
  return [{ heading: 'Relevant Error Codes' }, { rows: [['Code', 'Text', ...view.systems.map(systemName)], ...rows] }];
}

function descriptionBlocks(field, systemName) {
  const row = [field.name, `(${printFormat(field.format)})`, field.systems.map(systemName).join(', ')];
  const entry = { rows: [['Field Name', 'Type/Length', 'Operating System'], row] };
  if (field.values.length === 0) return [entry, { text: field.description }];
  const values = field.values.map(({ value, explanation }) => [value, explanation]);
  return [entry, { text: `${field.description} Possible values:` }, { rows: [['Value', 'Explanation'], ...values] }];
}

function blocksOf(view, systemName) {
  const common = view.fields.filter(({ systems }) => systems.length === view.systems.length);
  const additionalTables = view.systems.flatMap((system) => {
    const fields = view.fields.filter((field) => !common.includes(field) && field.systems.includes(system));
    return fieldTableBlocks(`Additional Fields Supported for ${systemName(system)}`, fields);
  });
  return [
    ...headerBlocks(view, systemName),
    ...fieldTableBlocks('Common Fields for all Operating Systems', common),
    ...additionalTables,
    ...errorBlocks(view, systemName),
    { heading: 'Field Descriptions' },
    ...view.fields.flatMap((field) => descriptionBlocks(field, systemName)),
  ];
}

const escapeHtml = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const htmlRow = (cells) => `<tr>${cells.map((cell) => `<td>${escapeHtml(cell)}`).join('')}`;
const pipeRow = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

function htmlBlock({ heading, text, rows }) {
  if (heading) return `<h1>${heading}</h1>`;
  if (text) return `<p>${escapeHtml(text)}</p>`;
  return `<table>${rows.map(htmlRow).join('')}</table>`;
}

function markdownBlock({ heading, text, rows }) {
  if (heading) return `## ${heading}`;
  if (text) return text;
  const [head, ...body] = rows;
  return [head, head.map(() => '---'), ...body].map(pipeRow).join('\n');
}

/** Pads each column to its widest cell, as a PDF or an editor that expands tabs does. */
function alignedTable(rows) {
  const widths = rows[0].map((_, index) => Math.max(...rows.map((cells) => cells[index].length)) + 2);
  const padded = rows.map((cells) => cells.map((cell, index) => cell.padEnd(widths[index])));
  return padded.map((cells) => cells.join('').trimEnd()).join('\n');
}

/** For each form of a page, the function that writes one block in it. */
export const FORMS = {
  html: htmlBlock,
  'aligned spaces': ({ heading, text, rows }) => heading ?? text ?? alignedTable(rows),
  'single spaces': ({ heading, text, rows }) =>
    heading ?? text ?? rows.map((cells) => cells.map((cell) => cell || '\u00a0').join(' ')).join('\n'),
  tabs: ({ heading, text, rows }) => heading ?? text ?? rows.map((cells) => cells.join('\t')).join('\n'),
  pipes: markdownBlock,
};

export function writePage(view, form, { laterNames = false, separator = '\n\n' } = {}) {
  const systemName = (system) => (laterNames ? LATER_NAMES[system] : system);
  return blocksOf(view, systemName).map(FORMS[form]).join(separator);
}
