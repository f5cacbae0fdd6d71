// Turns a corrected draft into a layout. What cannot be trusted is left out, with a warning.
import { diagnostic, type Diagnostic } from '../../read/diagnostic.js';
import { MAX_ELEMENTS } from '../arrays.js';
import type { Draft, DraftTable } from '../draft.js';
import type { Expression, Layout } from '../model.js';
import { layoutName } from '../wording.js';
import { reportDoubts } from './doubts.js';
import type { PlacedField } from './fields.js';
import { assembleHeader, isHeaderTable } from './header.js';
import { resolveExpression, UnusableLocator } from './locators.js';
import { noteIfOnce } from './once.js';
import { Reporter } from './reporter.js';
import { SectionAssembler } from './sections.js';
import { locateSections } from './triplets.js';

// IBM's largest types have some thousands of fields, in about a hundred sections.
const MAX_FIELDS = 10_000;
const MAX_TABLES = 500;
const MAX_LOCATORS = 2000;

export function assemble(draft: Draft): { layout: Layout; diagnostics: Diagnostic[] } {
  const { types, title, description, errata, tables, at } = draft;
  const layout: Layout = { types, title, description, fields: [], sections: [], errata };
  const fail = (problem: string): Diagnostic => diagnostic('error', at, `The page of ${layoutName(types)} ${problem}`);
  const excess = findExcess(tables);
  if (excess) return { layout, diagnostics: [fail(`has more than ${excess}, which is the limit. Leave some out.`)] };

  const reporter = new Reporter(draft);
  reportDoubts(draft, reporter);
  const headerTables = tables.filter(isHeaderTable);
  const header = assembleHeader(headerTables, reporter);
  const end = findHeaderEnd(headerTables, header, reporter);
  const assembler = new SectionAssembler(header, reporter);
  const sectionTables = tables.filter((table) => !headerTables.includes(table));
  for (const table of locateSections(headerTables, sectionTables)) {
    assembler.add(table);
    noteIfOnce(table, tables, reporter);
  }
  const isOpenEnded = end === undefined && sectionTables.length > 0;
  layout.fields = (isOpenEnded ? withoutVariable(header, reporter) : header).map(({ field }) => field);
  layout.sections = assembler.sections;

  const { diagnostics } = reporter;
  const isEmpty = [layout, ...layout.sections].every(({ fields }) => fields.length === 0);
  if (isEmpty) diagnostics.push(fail('has no field that can be decoded. Check its tables.'));
  return { layout: end === undefined ? layout : { ...layout, end }, diagnostics };
}

/** With no end to the header, such a text would run over the sections. */
function withoutVariable(header: readonly PlacedField[], reporter: Reporter): PlacedField[] {
  for (const { row } of header.filter(({ field }) => field.variable)) {
    const problem = `${row.name} is left out, since its length is variable and no "Length:" says where the header ends.`;
    reporter.warn(row.at, problem, { field: row.name, length: 'BYTES' });
  }
  return header.filter(({ field }) => !field.variable);
}

function findExcess(tables: readonly DraftTable[]): string | undefined {
  if (tables.length > MAX_TABLES) return `${MAX_TABLES} tables`;
  const rows = tables.flatMap((table) => table.rows);
  if (rows.length > MAX_FIELDS) return `${MAX_FIELDS} fields`;
  const columns = rows.map(({ elements = 1 }) => (elements === 'variable' || elements > MAX_ELEMENTS ? 1 : elements));
  if (columns.reduce((sum, count) => sum + count, 0) > MAX_FIELDS) return `${MAX_FIELDS} fields and elements of arrays`;
  return tables.flatMap(({ locators }) => locators).length > MAX_LOCATORS ? `${MAX_LOCATORS} triplets` : undefined;
}

/** Reads "Length: ..." above the first table. A bare name there is prose, such as "the length field SMF30LEN". */
function findHeaderEnd(
  [table]: readonly DraftTable[],
  fields: readonly PlacedField[],
  reporter: Reporter,
): Expression | undefined {
  const length = table?.locators[0]?.length;
  if (!length || /^[A-Z][\w$#@]*$/i.test(length.text)) return undefined;
  try {
    return resolveExpression(length, { groups: [{ fields }], subtypes: undefined });
  } catch (error) {
    if (!(error instanceof UnusableLocator)) throw error;
    const problem = `The length of the header is not used, since ${error.message}.`;
    reporter.warn(error.at, problem, { section: 'header', locate: { length: 'FIELD' } });
    return undefined;
  }
}
