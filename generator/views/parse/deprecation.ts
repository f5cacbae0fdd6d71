// Finds the fields that a page calls deprecated. The word counts only where a field is what it is said of.
import { NAME } from '../../read/lines.js';
import type { Field } from '../model.js';
import type { Sentence } from '../prose/sentences.js';
import type { ParsedField } from './field.js';

const DEPRECATED = '(?:[Dd]eprecated|DEPRECATED|[Oo]bsolete|OBSOLETE)';
const MENTION = new RegExp(DEPRECATED);
const MAX_SENTENCE_LENGTH = 1000;

/** "is deprecated", "has been marked as obsolete" or "is still accepted but deprecated". */
const PREDICATE = String.raw`(?:is|are|was|were|ha(?:s|ve) (?:been|become))(?: [a-z ]{1,60},? (?:and|but)(?: is| are)?)?(?: (?:now|also|therefore|considered|declared|marked(?: as)?|an?))* ${DEPRECATED}(?! (?!field)(?:value|option|when|if)\b)`;
/** What may stand before a subject. After any other word, as in "a blank in this field", the field is not the subject. */
const CLAUSE_START = String.raw`(?:^\(?|[,:;] |\(| - |\b(?:that|but|because|since) )(?:(?:[Tt]he )?[Uu]se of |[Uu]sing )?`;
const NAMES = String.raw`(?<names>${NAME}(?:(?:,| and|, and) ${NAME}){0,20})`;

/** Each of these is said of the fields that it names. */
const OF_NAMED_FIELDS = [
  String.raw`${CLAUSE_START}(?:[Tt]he )?(?:[Ff]ields? )?${NAMES}(?: fields?)? ${PREDICATE}`,
  String.raw`\b${DEPRECATED} fields?:? ${NAMES}`,
  String.raw`\b(?:[Rr]eplaces|[Ss]upersedes|instead of) (?:the )?(?:field )?${NAMES}(?: field)?(?:,? which ${PREDICATE}| \(${DEPRECATED}\))`,
].map((pattern) => new RegExp(pattern));

const OF_THIS_FIELD = new RegExp(
  String.raw`${CLAUSE_START}(?:(?:[Tt]his|[Tt]he) (?:input |output )?field|[Tt]his (?:parameter|operand)|Field) ${PREDICATE}`,
);

/** These have no subject of their own, so they are about the field unless a value has just been named. */
const OF_WHAT_IS_DESCRIBED = [
  String.raw`^(?:Note: )?[([]?(?:Now )?${DEPRECATED}(?: field)?(?:$|[.,;!)\]]|:(?! ?(?:the )?(?:value|option|[A-Z][A-Z\d-]+(?:[,.]|$| or| and)))| [-–—(]| (?:Use|Please|See|since|as of|in|on|with|from|and|but|use)\b)`,
  String.raw`^(?:Note: )?(?:It|This) ${PREDICATE}`,
  String.raw`^[\w ,'/-]*\b[A-Z]?[a-z]+(?: \(|, | - )(?:now )?${DEPRECATED}(?:[.,;)]|$| since\b)`,
].map((pattern) => new RegExp(pattern));
const NAMES_VALUE =
  /\b(?:value|option|function) ['"]?[A-Z\d*]|^['"*]?[A-Z][A-Z\d-]+['"*]?(?: (?:is|means|[a-z]+s|[-–=]|[A-Z][a-z]+)(?: |\.)|:|\.?$)|\bblank\b/;
/** A line of a list: "SLOW - The old way." */
const ITEM = /^(?!Note)[A-Z\d*][A-Z\d*-]*(?: [-–—=]|:| [A-Z]|$)/;

/** Marks each field that its own text, another field's text or a `loose` sentence calls deprecated. */
export function markDeprecated(parsed: readonly ParsedField[], loose: readonly Sentence[]): void {
  const fields = new Map(parsed.map(({ field }) => [field.name, field]));
  const mark = (names: readonly string[], { text }: Sentence): void => {
    for (const field of names.flatMap((name) => fields.get(name) ?? [])) field.deprecated ??= text;
  };
  for (const { field, texts } of parsed) {
    for (const { sentences } of texts) {
      for (const [index, sentence] of sentences.entries()) {
        if (!mentionsDeprecation(sentence)) continue;
        if (isAboutOwnField(sentence, sentences[index - 1], field)) mark([field.name], sentence);
        mark(fieldsNamedIn(sentence, field), sentence);
      }
    }
  }
  for (const sentence of loose.filter(mentionsDeprecation)) mark(fieldsNamedIn(sentence), sentence);
}

function mentionsDeprecation({ text }: Sentence): boolean {
  return text.length <= MAX_SENTENCE_LENGTH && MENTION.test(text);
}

function isAboutOwnField({ text, lines }: Sentence, previous: Sentence | undefined, { name }: Field): boolean {
  if (OF_THIS_FIELD.test(text)) return true;
  const isInItem = lines.some(
    (line) => ITEM.test(line.text) && !line.text.startsWith(text) && !line.text.startsWith(name),
  );
  const followsValue = previous && !previous.text.includes(name) && NAMES_VALUE.test(previous.text);
  // After a sentence about a value, only a word that stands alone in its paragraph is still about the field.
  const standsAlone =
    !/^(?:It|This) /.test(text) && lines[0] !== previous?.lines.at(-1) && previous?.text.endsWith('.');
  if (isInItem || (followsValue && !standsAlone) || /\bvalues?\b.*\(/.test(text)) return false;
  return OF_WHAT_IS_DESCRIBED.some((pattern) => pattern.test(text));
}

/** In the text of an `owner`, a word that is one of its values names no field, unless the sentence says so. */
function fieldsNamedIn({ text }: Sentence, owner?: Field): string[] {
  const lists = OF_NAMED_FIELDS.flatMap((pattern) => pattern.exec(text)?.groups?.names ?? []);
  const names = lists.flatMap((list) => list.replace(/\.$/, '').split(/,? and |, /));
  if (/\bfields?\b/i.test(text)) return names;
  return names.filter((name) => !owner?.values.some(({ value }) => value === name));
}
