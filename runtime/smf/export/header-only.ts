// Counts the records that hold more than a header, but none of the sections that their layout knows.
import type { RecordLayout } from '../../core/records/layout.js';
import { getOrInsert } from '../../core/maps.js';
import { counted, listed } from '../../core/wording.js';
import type { Visitor } from '../query/cursor.js';

/** Such a section only says who wrote the record, and is there in every subtype. */
const PRODUCT_SECTION = /(?:^|-)product$/;

export class HeaderOnlyRecords {
  readonly #subtypesByType = new Map<number, Set<number>>();
  #records = 0;

  visitorFor(layout: RecordLayout): Visitor {
    const sections = layout.sections.filter(({ name }) => !PRODUCT_SECTION.test(name));
    const headerEnd = Math.max(...layout.fields.map(({ end }) => end));
    return {
      layout,
      visit: ({ type, record, extents }) => {
        if (sections.length === 0 || record.length <= headerEnd) return;
        if (sections.some(({ property }) => extents[property]?.count)) return;
        getOrInsert(this.#subtypesByType, type, () => new Set()).add(record.subtype);
        this.#records++;
      },
    };
  }

  describe(): string[] {
    if (this.#records === 0) return [];
    const kinds = [...this.#subtypesByType].map(
      ([type, subtypes]) => `type ${type} subtype ${listed([...subtypes].sort((a, b) => a - b))}`,
    );
    return [`Decoded only the header of ${counted(this.#records, 'record')}: ${kinds.join('; ')}.`];
  }
}
