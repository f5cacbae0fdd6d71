// Gives a section whose prose names no triplet the one that the header describes, or else says which is likeliest.
import { quoted } from '../../../runtime/core/wording.js';
import type { DraftLocator, DraftRow, DraftTable, LocatorHint } from '../draft.js';
import { isFieldName } from '../names.js';
import { shareSubtype } from './fields.js';
import { keyWords, likeness, plainWords } from './labels.js';
import { findTriplets, type Triplet } from './triplet-rows.js';

const PARTS = ['offset', 'length', 'number'] as const;
/** The ways to compare two labels, the strictest first. */
const READINGS = [plainWords, keyWords];

export function locateSections(headers: readonly DraftTable[], sections: readonly DraftTable[]): DraftTable[] {
  const tables = sections.map((table) => (isCommon(table, sections) ? { ...table, subtypes: undefined } : table));
  const finder = new TripletFinder(headers, tables);
  return tables.map((table) => finder.locate(table));
}

/** A "Common ... section" that stands only once serves each subtype that has its triplet, wherever it was pasted. */
function isCommon(table: DraftTable, sections: readonly DraftTable[]): boolean {
  const isOnly = sections.every((other) => other === table || other.name !== table.name);
  return table.name.startsWith('common-') && lacksTriplet(table) && isOnly;
}

class TripletFinder {
  readonly #headers: readonly DraftTable[];
  readonly #sections: readonly DraftTable[];
  /** The header's tables, and the self-defining sections so far. */
  readonly #sources: DraftTable[];
  readonly #triplets: Triplet[];
  /** Those of the other sections so far. They may count from anywhere, so they are only offered. */
  readonly #nested: Triplet[] = [];
  readonly #offered = new Set<Triplet>();

  constructor(headers: readonly DraftTable[], sections: readonly DraftTable[]) {
    this.#headers = headers;
    this.#sections = sections;
    this.#sources = [...headers];
    this.#triplets = headers.flatMap(findTriplets);
  }

  locate(table: DraftTable): DraftTable {
    const located = lacksTriplet(table) ? this.#withTriplet(table) : this.#withinExtension(table);
    if (isSelfDefining(table)) {
      this.#sources.push(located);
      this.#triplets.push(...findTriplets(located));
    } else {
      this.#nested.push(...findTriplets(located));
    }
    return located;
  }

  #withTriplet(table: DraftTable): DraftTable {
    const visible = this.#triplets.filter(({ subtypes }) => shareSubtype(subtypes, table.subtypes));
    const matches = this.#certainMatches(table, visible);
    const [triplet] = matches;
    if (!triplet) return { ...table, hint: this.#hint(table, visible) };
    if (!this.#headers.includes(triplet.table) && lacksTriplet(triplet.table)) {
      const reason = `Its triplet is in the section ${triplet.table.name}, which must be located first.`;
      return { ...table, hint: { reason, locate: namesOf(triplet, table) } };
    }
    const locator: DraftLocator = { ...table.locators[0] };
    for (const part of PARTS) locator[part] ??= { text: triplet[part].name, at: table.at };
    const subtypes = matches.map((match) => match.subtypes);
    return limitedTo({ ...table, locators: [locator] }, subtypes);
  }

  /** Finds the one triplet that can be meant. Each subtype's header may repeat it. */
  #certainMatches(table: DraftTable, visible: readonly Triplet[]): Triplet[] {
    for (const read of READINGS) {
      const words = read(table.name).join('');
      const fits = (text: string): boolean => words !== '' && read(text).join('') === words;
      const matches = visible.filter((triplet) => fits(triplet.label) && !this.#isNamedByOther(triplet, table));
      const [first] = matches;
      if (!first) continue;
      const isOne = matches.every((match) => match.isPlain && PARTS.every((part) => isSame(match[part], first[part])));
      const hasRival = this.#others(table).some((other) => lacksTriplet(other) && fits(other.name));
      const isCertain = isOne && !hasRival && agreesWith(table, first) && this.#hasDistinctNames(first, table);
      return isCertain ? matches : [];
    }
    return [];
  }

  /** The other sections that one record can have beside this one. */
  #others(table: DraftTable): DraftTable[] {
    return this.#sections.filter((other) => other !== table && shareSubtype(other.subtypes, table.subtypes));
  }

  #isNamedByOther({ offset, subtypes }: Triplet, table: DraftTable): boolean {
    const others = this.#others(table).filter((other) => shareSubtype(other.subtypes, subtypes));
    return others.some(({ locators }) => locators.some((locator) => isNamed(offset, locator.offset?.text)));
  }

  /** A locator refers to fields by their names, which some pages use again for each triplet. */
  #hasDistinctNames(triplet: Triplet, { subtypes }: DraftTable): boolean {
    const rows = this.#sources.flatMap((source) =>
      source.rows.filter((row) => shareSubtype(row.subtypes ?? source.subtypes, subtypes)),
    );
    return PARTS.map((part) => triplet[part]).every((own) =>
      rows.every((row) => !isNamed(row, own.name) || isSame(row, own)),
    );
  }

  #hint(table: DraftTable, visible: readonly Triplet[]): LocatorHint | undefined {
    const followsHeader = isSelfDefining(table) && this.#sources.length === this.#headers.length;
    if (followsHeader) return this.#hintAfterHeader(table);
    const isFree = (triplet: Triplet): boolean =>
      !this.#isNamedByOther(triplet, table) &&
      !this.#others(table).some(({ name }) => name !== table.name && likeness(name, triplet.label) === 1);
    const nested = this.#nested.filter(({ subtypes }) => shareSubtype(subtypes, table.subtypes));
    // Where no words agree, sections are likeliest to come in the order of their triplets.
    const isNext = (triplet: Triplet): boolean => !nested.includes(triplet) && !this.#offered.has(triplet);
    const likeliest = [...visible, ...nested]
      .map((triplet) => ({ triplet, score: likeness(table.name, triplet.label) }))
      .filter(({ triplet, score }) => score > 0 || isNext(triplet))
      .sort((a, b) => b.score - a.score)
      .map(({ triplet }) => triplet)
      .find(isFree);
    if (!likeliest) return isSelfDefining(table) ? this.#hintAfterHeader(table) : undefined;
    this.#offered.add(likeliest);
    const reason = `The likeliest triplet is that of ${quoted(likeliest.label)}. Check that it is meant, and counts from the RDW.`;
    if (this.#hasDistinctNames(likeliest, table)) return { reason, locate: namesOf(likeliest, table) };
    const { offset, length, number } = likeliest;
    const isUsual = length.offset === offset.offset + 4 && number.offset === offset.offset + 6 && number.length === 2;
    return isUsual && this.#headers.includes(likeliest.table)
      ? { reason, locate: { triplet: offset.offset } }
      : undefined;
  }

  #hintAfterHeader({ subtypes }: DraftTable): LocatorHint | undefined {
    const ends = this.#headers.filter((it) => shareSubtype(it.subtypes, subtypes)).flatMap(({ end }) => end ?? []);
    if (ends.length === 0) return undefined;
    const reason = "It is likeliest to follow the header's last row.";
    return { reason, locate: { offset: Math.max(...ends), length: 'rest', number: 1 } };
  }

  /** In other subtypes, the bytes of an extension's triplet mean something else. */
  #withinExtension(table: DraftTable): DraftTable {
    const [locator, ...others] = table.locators;
    const rows = this.#headers.flatMap((header) => header.rows).filter((row) => isNamed(row, locator?.offset?.text));
    const subtypes = rows.filter((row) => shareSubtype(row.subtypes, table.subtypes)).map((row) => row.subtypes);
    return others.length === 0 && subtypes.length > 0 ? limitedTo(table, subtypes) : table;
  }
}

function isSelfDefining({ name }: DraftTable): boolean {
  return name.includes('self-defin');
}

function lacksTriplet({ locators: [locator, ...others] }: DraftTable): boolean {
  const { triplet, offset, size, next, each, among } = locator ?? {};
  return others.length === 0 && !(triplet ?? offset ?? size ?? next ?? each ?? among);
}

/** Whether the prose names no other field for a part of the triplet. */
function agreesWith(table: DraftTable, triplet: Triplet): boolean {
  return PARTS.every((part) => {
    if (part === 'length' && hasOwnLength(table)) return true;
    const text = table.locators[0]?.[part]?.text;
    return text === undefined || text === 'rest' || !isFieldName(text) || isNamed(triplet[part], text);
  });
}

/** Whether each occurrence gives its own length, which no triplet may replace. */
function hasOwnLength({ locators: [locator], rows }: DraftTable): boolean {
  const words = locator?.length?.text.split(/[\s()*/+-]+/) ?? [];
  return words.some((word) => rows.some((row) => isNamed(row, word)));
}

/** Limits a section to the subtypes that have its triplet. */
function limitedTo(table: DraftTable, lists: readonly (number[] | undefined)[]): DraftTable {
  if (lists.includes(undefined)) return table;
  const all = [...new Set(lists.flatMap((list) => list ?? []))];
  if (!table.subtypes) return { ...table, subtypes: all, hasInferredSubtypes: true };
  return { ...table, subtypes: table.subtypes.filter((subtype) => all.includes(subtype)) };
}

function isNamed({ name }: DraftRow, text: string | undefined): boolean {
  return name.toUpperCase() === text?.toUpperCase();
}

function isSame(first: DraftRow, second: DraftRow): boolean {
  return first.name === second.name && first.offset === second.offset && first.length === second.length;
}

function namesOf({ offset, length, number }: Triplet, table: DraftTable): LocatorHint['locate'] {
  return { offset: offset.name, ...(!hasOwnLength(table) && { length: length.name }), number: number.name };
}
