// Reads a Natural DDM, the list of a view's fields as a site has it installed. It has no statements, rules or codes.
import { decodeText } from '../../../runtime/core/encoding.js';
import { quoted } from '../../../runtime/core/wording.js';
import { findGarbledLine, UNKNOWN_CODE_PAGE } from '../../read/code-page.js';
import { diagnostic, hasFailed, startOf, type Diagnostic } from '../../read/diagnostic.js';
import { MAX_PAGE_BYTES } from '../../read/limits.js';
import type { Source } from '../../read/source.js';
import { ASSUMED_OCCURRENCES, unknownCountMessage } from '../assumed-size.js';
import { printFormat, type Field } from '../model.js';
import type { ParsedView } from '../parse/index.js';
import { isName } from '../../read/lines.js';
import { Reporter } from '../parse/reporter.js';
import { NAME_COLUMN } from './columns.js';
import { readListings, type Entry, type Listing } from './entries.js';
import { formatOfEntry } from './format.js';

const NAME_RULE = 'A name needs a letter from A to Z, and may also hold digits and - _ . / # $ @ &.';

/** Descriptor, unique, super or sub, phonetic and hyper. */
const DESCRIPTOR_MARKS = ['D', 'U', 'S', 'P', 'H'];

export function readDdms({ file, content }: Source): { views: ParsedView[]; diagnostics: Diagnostic[] } {
  const failure = (message: string): { views: []; diagnostics: Diagnostic[] } => ({
    views: [],
    diagnostics: [diagnostic('error', startOf(file), message)],
  });
  if (content.length > MAX_PAGE_BYTES) {
    return failure(`The file is larger than ${MAX_PAGE_BYTES / 2 ** 20} MiB, which is the limit. Split it.`);
  }
  const text = typeof content === 'string' ? content : decodeText(content);
  if (text === undefined) return failure('This is no text in UTF-8, UTF-16 or Windows-1252. Save the DDM as UTF-8.');
  if (findGarbledLine(content, text) !== undefined) return failure(`${UNKNOWN_CODE_PAGE} Save the DDM as UTF-8.`);
  const { listings, diagnostics } = readListings(text, file);
  if (hasFailed(diagnostics)) return { views: [], diagnostics };
  if (listings.length === 0) return failure('This DDM is empty. Export it again.');

  const results = listings.map((listing) => {
    const reporter = new Reporter(listing.name);
    return { parsed: toView(listing, reporter), reporter };
  });
  return {
    views: results.map(({ parsed }) => parsed),
    diagnostics: [...diagnostics, ...results.flatMap(({ reporter }) => reporter.diagnostics)],
  };
}

function toView({ name, file, at, entries }: Listing, reporter: Reporter): ParsedView {
  if (!isName(name)) reporter.error(at, `${quoted(name)} is no view name. ${NAME_RULE}`);
  const sources: ParsedView['sources'] = new Map();
  /** The level of the periodic group that the entry is in. */
  let periodicLevel: number | undefined;
  for (const entry of entries) {
    if (periodicLevel !== undefined && entry.level <= periodicLevel) periodicLevel = undefined;
    if (entry.type === 'P') periodicLevel ??= entry.level;
    if (entry.type === 'C')
      reporter.note(entry.at, `${entry.name} has the type C, which names a coupled file; leaving it out.`);
    // A group is dissolved into its members.
    if (entry.type !== '' && entry.type !== 'M') continue;
    const earlier = sources.get(entry.name);
    if (earlier)
      reporter.error(entry.at, `${entry.name} stands in line ${earlier.at.line} too. Remove one of the two.`);
    else
      sources.set(entry.name, {
        at: entry.at,
        field: toField(entry, periodicLevel !== undefined, reporter),
        texts: [],
      });
  }
  if (sources.size === 0) reporter.error(at, `The DDM ${name} has no fields. Export it again.`);

  const fields = [...sources.values()].map(({ field }) => field);
  return {
    view: {
      name,
      file,
      systems: [],
      statements: ['FIND', 'PROCESS'],
      task: '',
      fields,
      errors: [],
      errata: [],
      fromDdm: true,
    },
    at,
    places: new Map([...sources].map(([field, source]) => [field, source.at])),
    correctableWarnings: reporter.correctableWarnings,
    unlistedFields: [],
    sources,
    looseSentences: [],
  };
}

function toField(entry: Entry, isPeriodic: boolean, reporter: Reporter): Field {
  const { name, at, descriptor, remark } = entry;
  if (!isName(name)) reporter.error({ ...at, column: NAME_COLUMN }, `${quoted(name)} is no field name. ${NAME_RULE}`);
  if (!['', 'N', ...DESCRIPTOR_MARKS].includes(descriptor)) {
    const message = `${name} has the unknown mark ${quoted(descriptor)} in the column D; assuming no descriptor.`;
    reporter.warnUnlessCorrected(at, name, 'descriptor', message, { descriptor: false });
  }
  const { format, assumption } = formatOfEntry(entry);
  if (assumption !== undefined)
    reporter.warnUnlessCorrected(at, name, 'format', assumption, { format: printFormat(format) });
  const isMultiple = isPeriodic || entry.type === 'M';
  if (isMultiple) {
    const flattened =
      isPeriodic && entry.type === 'M' ? ' It is also in a periodic group, but is typed as one flat list.' : '';
    const message = unknownCountMessage(name) + flattened;
    reporter.warnUnlessCorrected(at, name, 'occurrences', message, { occurrences: ASSUMED_OCCURRENCES });
  }
  return {
    name,
    format,
    occurrences: isMultiple ? ASSUMED_OCCURRENCES : 1,
    ...(isPeriodic && { periodic: true }),
    descriptor: DESCRIPTOR_MARKS.includes(descriptor),
    systems: [],
    remarks: remark,
    description: '',
    values: [],
    relevant: [],
    required: [],
  };
}
