// A field table says only whether a field is a descriptor. Where the prose suggests an input that the table does not
// show, this offers the erratum. Prose is too loose to decide on, so the field stays as it is.
import { quoted } from '../../../../runtime/core/wording.js';
import type { Field, View } from '../../model.js';
import type { ParsedField } from '../field.js';
import type { ReadSentence } from '../field-text.js';
import type { Doubt, Reporter } from '../reporter.js';

/** The runtime knows what these are for. */
const COMMON_FIELDS = ['FUNCTION', 'NODE', 'NODE-NAME', 'ERROR-CODE', 'ERROR-TEXT', 'SYSTEM-MESSAGE-CODE'];

/** "Input class of the job" is a property, so the word alone is not enough. */
const CALLED_INPUT =
  /^(?:(?:this|it)(?: field)? is )?(?:an? |the )?input(?:[ -](?:commands?|field|parameter|operand|statements?|string|only|to|for)\b|:|\.?$)/i;

/** These tell a search what to do, and describe none of its rows. */
const STEERS_SEARCH = [
  CALLED_INPUT,
  /\b(?:command|statement|request|query)(?:s|\(s\))? (?:\S+ ){0,3}?to (?:be (?:executed|issued|run|passed|sent|processed)|execute|issue|run)\b/i,
  /\b(?:command|statement|query)s? (?:that|which) (?:is|are|will be) (?:executed|issued|run|passed|sent)\b/i,
  /\b(?:time|seconds)\b.{0,30}\bto wait\b/i,
  /^(?:specify|enter|set (?:it|this field) to) (?:YES|Y|NO|N|\S+ here) to\b/i,
  /\b(?:string|text|pattern|value) to (?:be (?:scanned|searched)|scan|search|look) for\b/i,
  /\b(?:first|last|number of) (?:\S+ ){1,2}to (?:be (?:read|returned|retrieved|scanned|skipped)|read|return|retrieve|scan|skip)\b/i,
  /\b(?:retrieval|read|reading|search|scan) direction\b|\bdirection (?:of|in which) .{0,40}\bread/i,
  /\bwhether .{0,80}\b(?:(?:is|are) to|should) be (?:returned|retrieved|listed|included)\b/i,
];
/** No row holds a password, and hardly any the command that made it. */
const PARAMETER_NAME = /^(?:COMMAND|CMD|(?:(?:READ|WRITE|EXEC|FILE|ELEMENT|MEMBER)-)?PASSWORD)$/;
const MAY_BE_IN_ROWS =
  /\b(?:output (?:field|parameter)|(?:on|as|and|or) output|is returned|selection criteri)|\/ ?output\b/i;
/** These describe a row, whatever the field's name: "YES if it has a password", or "The last command of the user". */
const DESCRIBES_ROW = /^(?:YES|Y|indicates|shows|whether)\b|\b(?:last|latest|most recent|current) command\b/i;

/** These speak of a caller who gives the field. */
const GIVEN_BY_CALLER = [
  CALLED_INPUT,
  /\b(?:as|an) input (?:field|parameter)\b/i,
  /^(?:specify|enter|supply|set this field|use this field to)\b/i,
  /\b(?:you|the (?:user|caller|program)) (?:(?:can|may|must|should) (?:specify|set|supply|enter)|specify|set|sets|specifies|supplies)\b/i,
  /^(?:required|mandatory) (?:only )?(?:if|when|unless|for)\b/i,
  /^if (?:it is |this field is )?(?:omitted|(?:not )?(?:specified|given))\b(?! (?:in|on|at) the\b)/i,
  /(?:^|\bthis field |\bit )(?:can|may|must) be (?:specified|set|supplied)\b/i,
  /\byou (?:want|wish) to\b/i,
];
/** In a listing these describe a row, such as the form of a print job. In an action they can hardly be a result. */
const STEERS_ACTION = [/\bto (?:be used|use)\b/i, /^possible options\b/i];
const IS_RESULT = /^(?:output|returns?|returned)\b|\b(?:output field|is returned|on return)\b|\(returned\b/i;

export function noteDoubtfulInputs(parsed: readonly ParsedField[], reporter: Reporter): void {
  for (const { field, at, texts } of parsed) {
    if (field.role || COMMON_FIELDS.includes(field.name)) continue;
    const sentences = texts.flatMap((text) => text.sentences);
    // A DDM or an erratum may yet change whether it is a descriptor, so both doubts are recorded.
    for (const doubt of [doubtAboutFilter(field, sentences), doubtAboutRefusal(field, sentences)]) {
      if (doubt) reporter.noteUnlessCorrected(at, doubt);
    }
  }
}

/** A parameter of a FIND acts as a filter, which drops each row that does not repeat it. */
function doubtAboutFilter({ name }: Field, sentences: readonly ReadSentence[]): Doubt | undefined {
  if (sentenceWith([MAY_BE_IN_ROWS], sentences)) return undefined;
  const sign = sentenceWith(STEERS_SEARCH, sentences);
  const hasTellingName = PARAMETER_NAME.test(name) && !sentenceWith([DESCRIBES_ROW], sentences);
  if (!sign && !hasTellingName) return undefined;
  const cause = sign ? quoted(sign.text) : 'its name';
  const problem = `${name} filters the rows of a FIND, but ${cause} suggests a parameter. Rows that do not repeat it are dropped.`;
  const message = `${problem} If it is a filter, write "descriptor": true in place of the role.`;
  return inputDoubt(name, message, (field, { statements }) => statements.includes('FIND') && isTaken(field));
}

/** No call takes a field that is no descriptor. */
function doubtAboutRefusal({ name }: Field, sentences: readonly ReadSentence[]): Doubt | undefined {
  if (sentenceWith([IS_RESULT], sentences)) return undefined;
  const assignment = sentences.find(({ text }) => text.includes(`${name} :=`) || text.includes(`${name}:=`));
  const clearSign = assignment ?? sentenceWith(GIVEN_BY_CALLER, sentences);
  const sign = clearSign ?? sentenceWith(STEERS_ACTION, sentences);
  if (!sign) return undefined;
  const problem = `No call takes ${name}, since it is no descriptor, but ${quoted(sign.text)} suggests an input.`;
  const message = `${problem} If it is none, write the role "output".`;
  return inputDoubt(name, message, (field, { statements }) => {
    return !isTaken(field) && (clearSign !== undefined || statements.includes('PROCESS'));
  });
}

function inputDoubt(name: string, message: string, matters: (field: Field, view: View) => boolean): Doubt {
  const mattersIn = (view: View): boolean => view.fields.some((field) => field.name === name && matters(field, view));
  return { field: name, aspect: 'input', message, changes: { role: 'input' }, mattersIn };
}

/** A call that requires a field takes it, whether it is a descriptor or not. */
function isTaken({ descriptor, required }: Field): boolean {
  return descriptor || required.some(({ proviso }) => proviso === undefined);
}

function sentenceWith(signs: readonly RegExp[], sentences: readonly ReadSentence[]): ReadSentence | undefined {
  return sentences.find(({ text }) => signs.some((sign) => sign.test(text)));
}
