// Finds the triplets among a table's rows, by descriptions such as "Offset to pump section".
import type { DraftRow, DraftTable } from '../draft.js';
import { isPartOf, keyWords } from './labels.js';

export interface Triplet {
  offset: DraftRow;
  length: DraftRow;
  number: DraftRow;
  /** What it locates, in the words of the offset's description. */
  label: string;
  /** The three rows plainly speak of one section, and follow IBM's rules. */
  isPlain: boolean;
  table: DraftTable;
  subtypes: number[] | undefined;
}

type Role = 'offset' | 'length' | 'number';

const ROLES: Record<Role, RegExp> = {
  offset:
    /^(?:the )?(?:offset|displacement)(?: (?:from|relative to) .{1,60}?)? (?:to|of) (?<label>.+)|^(?<before>.+) offset$/i,
  length: /^(?:the )?(?:total )?(?:length|size)(?: in bytes)? of (?<label>.+)|^(?<before>.+) length$/i,
  number: /^(?:the )?(?:total )?(?:number|count) of (?<label>.+)|^(?<before>.+) (?:count|number)$/i,
};
const END_OF_SENTENCE = /[.;](?: |$)/;
/** Where a label ends, and what is said of it begins. */
const END_OF_LABEL = /(?<=\bsections?)\b| ?[(,:]| (?:from|relative to|(?:in|on) (?:this |the )?record)\b/i;

/** An offset that counts from elsewhere than the RDW. */
const OTHER_ORIGIN =
  /\b(?:exclud|not (?:includ|count)|without|words\b)|\b(?:from|relative to|within) (?!(?:the )?(?:(?:start|beginning) of )?(?:the |this )?(?:SMF )?(?:record|RDW)\b)/i;
/** A length or number that is not that of one occurrence, or of this record. */
const OTHER_AMOUNT = /\b(?:total|all|combined|subsequent|remaining|other records|words)\b/i;

const MAX_DESCRIPTION_LENGTH = 300;
/** How many rows may stand between those of one triplet. */
const MAX_DISTANCE = 20;

export function findTriplets(table: DraftTable): Triplet[] {
  return table.rows.flatMap((offset, index) => {
    const label = labelOf(offset, 'offset');
    if (label === undefined) return [];
    const subtypes = offset.subtypes ?? table.subtypes;
    const neighbours = table.rows.slice(index + 1, index + 3);
    const nearby = table.rows.slice(Math.max(0, index - MAX_DISTANCE), index + MAX_DISTANCE);
    const length = findPartner(offset, 'length', neighbours, nearby);
    const number = findPartner(offset, 'number', neighbours, nearby);
    if (!length || !number) return [];
    const agrees = (row: DraftRow, role: Role): boolean => {
      const other = labelOf(row, role) ?? '';
      return (isPartOf(label, other) || isPartOf(other, label)) && !OTHER_AMOUNT.test(firstSentence(row));
    };
    const isFromRdw = !OTHER_ORIGIN.test(offset.description.slice(0, MAX_DESCRIPTION_LENGTH));
    const isPlain = isFromRdw && agrees(length, 'length') && agrees(number, 'number');
    return { offset, length, number, label, isPlain, table, subtypes };
  });
}

/** Prefers the rows right after the offset. One that stands elsewhere must be the only one with the same label. */
function findPartner(
  offset: DraftRow,
  role: Role,
  neighbours: readonly DraftRow[],
  nearby: readonly DraftRow[],
): DraftRow | undefined {
  const mayBe = (row: DraftRow): boolean => row.subtypes === offset.subtypes && labelOf(row, role) !== undefined;
  const wanted = keyWords(labelOf(offset, 'offset') ?? '').join();
  const hasLabel = (row: DraftRow): boolean => keyWords(labelOf(row, role) ?? '').join() === wanted;
  const isNextTriplet = neighbours.some((row) => labelOf(row, 'offset') !== undefined);
  const neighbour = isNextTriplet ? undefined : neighbours.find(mayBe);
  if (neighbour) return neighbour;
  const others = nearby.filter(mayBe).filter(hasLabel);
  return others.length === 1 ? others[0] : undefined;
}

function labelOf(row: DraftRow, role: Role): string | undefined {
  const { label, before } = ROLES[role].exec(firstSentence(row))?.groups ?? {};
  return (label ?? before)?.split(END_OF_LABEL)[0];
}

function firstSentence({ description }: DraftRow): string {
  return description.slice(0, MAX_DESCRIPTION_LENGTH).split(END_OF_SENTENCE)[0] ?? '';
}
