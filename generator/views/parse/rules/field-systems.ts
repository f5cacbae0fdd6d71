// Decides on which systems a field exists: those of its tables, unless a sentence such as "z/OS only." says otherwise.
import { SYSTEMS } from '../../../../runtime/core/system.js';
import { listed } from '../../../../runtime/core/wording.js';
import type { System } from '../../model.js';
import type { Vocabulary } from '../../prose/cursor.js';
import { confine, isConfinement, type Confinement } from './confinement.js';
import type { ScopedRow } from '../field-table.js';
import { clausesOf, type FieldText, type ReadSentence } from '../field-text.js';
import type { Reporter } from '../reporter.js';
import { sameSystems, systemsNotIn } from '../systems.js';
import { reportOverruled } from './unclear-sentences.js';

/** The systems of one row. */
export function systemsOfRow(row: ScopedRow, remarks: FieldText, reporter: Reporter): System[] {
  const confinements = remarks.sentences.flatMap(confinementsIn);
  if (confinements.length === 0) return row.systems;
  const systems = confine([...confinements, ...additionsIn(remarks.sentences)], row.systems);
  if (systems.length === 0) {
    const message = `The remarks of ${row.name} leave it no system; using those of its table.`;
    const stated = row.systems.length > 0 ? row.systems : SYSTEMS;
    reporter.warnUnlessCorrected(row.at, row.name, 'systems', message, { systems: stated });
    return row.systems;
  }
  if (systemsNotIn(systems, row.systems).length > 0) {
    const message = `${row.name} is for ${listed(systems)} only, but its table is for ${listed(row.systems)}; using the remark.`;
    reporter.warnUnlessCorrected(row.at, row.name, 'systems', message, { systems });
  }
  return systems;
}

/**
 * Narrows the systems of a field's rows by its descriptions. Deep in a long description, "z/OS only." may be about the
 * last few words alone, so there it is reported and not enforced.
 */
export function systemsOfField(
  inTables: System[],
  descriptions: readonly FieldText[],
  vocabulary: Vocabulary,
  reporter: Reporter,
): System[] {
  let systems = inTables;
  for (const { sentences } of descriptions) {
    for (const [index, sentence] of sentences.entries()) {
      const confinements = confinementsIn(sentence);
      if (confinements.length === 0) continue;
      const narrowed = confine([...confinements, ...additionsIn(sentences.slice(index + 1, index + 3))], systems);
      if (sameSystems(narrowed, systems)) continue;
      const isAboutField = descriptions.length === 1 && (index === 0 || sentences.length <= 2);
      const agreesWithTables = narrowed.length > 0 && systemsNotIn(narrowed, inTables).length === 0;
      if (isAboutField && agreesWithTables) {
        systems = narrowed;
        continue;
      }
      sentence.overruled = agreesWithTables ? 'it may be about a part of the description' : 'the field table disagrees';
      const stated = inTables.length > 0 ? inTables : [...SYSTEMS];
      reportOverruled(sentence, { kind: 'relevant', systems: stated }, vocabulary, reporter);
    }
  }
  return systems;
}

/** The systems of "Also on z/VSE." */
function additionsIn(sentences: readonly ReadSentence[]): Confinement[] {
  return sentences
    .flatMap(clausesOf)
    .flatMap((clause) => (clause.kind === 'also' && clause.systems ? [{ ...clause, systems: clause.systems }] : []));
}

function confinementsIn(sentence: ReadSentence): Confinement[] {
  return sentence.systems.length === 0 ? clausesOf(sentence).filter(isConfinement) : [];
}
