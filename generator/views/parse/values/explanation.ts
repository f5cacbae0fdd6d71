// Reads what the explanation of a value says about it: that it is the default, or that only some systems have it.
import { quoted } from '../../../../runtime/core/wording.js';
import type { Place } from '../../../read/diagnostic.js';
import type { System, Value } from '../../model.js';
import { NO_VOCABULARY } from '../../prose/cursor.js';
import { readSentence } from '../../prose/read-sentence.js';
import type { Reading } from '../../prose/reading.js';
import { sentencesOf, type Sentence } from '../../prose/sentences.js';
import { isMistyped } from '../../prose/typos.js';
import type { Reporter } from '../reporter.js';
import { confine, isConfinement, type Confinement } from '../rules/confinement.js';

/** "Default.", "This is the default value." or "(default)". */
const SAYS_DEFAULT =
  /(?:^|[.;] ?)(?:(?:this is )?the )?default(?: value| setting| option)? ?(?:[.;:]|$)|\( ?(?:the )?default ?\)/i;
const MAY_NAME_SYSTEM = /z ?\/|\/ ?OS|zOS|BS2|VSE|000|390/i;

export function isDefault({ explanation }: Pick<Value, 'explanation'>): boolean {
  return SAYS_DEFAULT.test(explanation);
}

/** Gives a value its systems: those that its explanation names, else those of its list, else `fieldSystems`. */
export function withSystems(value: Value, fieldSystems: readonly System[], at: Place): Value {
  const all = value.systems.length > 0 ? value.systems : fieldSystems;
  const clauses = readingsOf(value, at).flatMap((reading) => (reading.kind === 'rule' ? reading.clauses : []));
  const confinements: Confinement[] = clauses.filter(isConfinement);
  const systems = confinements.length > 0 ? confine(confinements, all) : [];
  return { ...value, systems: systems.length > 0 ? systems : [...all] };
}

/** Warns if one mistyped word keeps an explanation from saying either. */
export function reportMistypedExplanation(field: string, value: Value, at: Place, reporter: Reporter): void {
  const subject = `The explanation of ${quoted(value.value)} in ${field}`;
  const repaired = value.explanation.replace(/\b\w{6,8}\b/g, (word) =>
    isMistyped(word, 'default') ? 'default' : word,
  );
  if (!isDefault(value) && isDefault({ explanation: repaired })) {
    const message = `${subject} may mean that it is the default, but misspells the word.`;
    reporter.warnUnlessCorrected(at, field, 'default', message, { default: value.value });
  }
  for (const reading of readingsOf(value, at)) {
    if (reading.kind !== 'unclear' || !reading.typo?.clauses.some(isConfinement)) continue;
    const message = `${subject} may confine it to some systems, but is not understood. Did you mean "${reading.typo.meant}"?`;
    reporter.warnUnlessCorrected(at, field, 'values', message, { open: false });
  }
}

function readingsOf({ explanation }: Value, at: Place): Reading[] {
  if (!MAY_NAME_SYSTEM.test(explanation)) return [];
  const sentences = sentencesOf([{ kind: 'text', text: explanation, at, followsDirectly: false }]);
  return sentences.map((sentence) => readSentence(finalBracketsOrAll(sentence), NO_VOCABULARY, false));
}

/** Of "Its own (z/OS only)", only the words in brackets state a rule. */
function finalBracketsOrAll({ words }: Sentence): Sentence['words'] {
  const opening = words.at(-1)?.key === ')' ? words.findLastIndex(({ key }) => key === '(') : 0;
  return words.slice(Math.max(opening, 0));
}
