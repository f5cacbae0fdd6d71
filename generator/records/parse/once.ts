// Tells from a section's prose whether it occurs at most once in a record. In doubt it does not, as an array loses nothing.

const VERB = '(?:(?:can|may|will) )?(?:only )?(?:appears?|occurs?|is present|is written)';
const SUBJECT = String.raw`(?:^|[-–—(:] ?|\b(?:section|it|this|and) )`;

const COUNT = String.raw`(?:^|[-–—(:] ?|\b(?:it|this|(?:this|the) (?:field|value|(?:number|count)(?: field| of [\w/ -]{0,40}sections)?)) )`;

const NOT_REPEATED = /^(?:it|(?:this|the) section) (?:is (?:not|never) repeated|does not repeat)\.?$/i;

const ONCE = [
  new RegExp(String.raw`${SUBJECT}${VERB} (?:only |just |at most |exactly )?once\b`, 'i'),
  /^(?:only|at most) once\b/i,
  new RegExp(String.raw`${COUNT}(?:is |will )?always (?:be |is )?(?:set to )?["']?(?:1|one)\b(?![.,]\d)`, 'i'),
  /^[A-Z][A-Z\d_]+ is always (?:1|one)\b(?![.,]\d)/,
  /(?:^|there is )one (?:[\w/ -]{0,40}section )?(?:per|in each|for each) record/i,
  /\b(?:has|contains|is) a single [\w/ -]{0,40}section\b/i,
  /\b(?:only|just|at most|exactly) one\b(?:[^.]{0,60}\b(?:section|instance|occurrence)| (?:per|in each|in a) record)/i,
];

/** Words that make "once" mean something else than once in every record. */
const DOUBT =
  /\b(?:not|never|unless|unlike|but|if|when|before|usually|normally|many|several|multiple|repeats?|subtypes?|or more|more than|(?:per|for each|for every) (?!(?:SMF |type \d+ )?record))/i;

const MAX_SENTENCE_LENGTH = 1000;

export function saysOnce(lines: readonly string[]): boolean {
  // A line that opens with a capital begins a sentence, even if the one before has no full stop.
  const sentences = lines.join('\n').split(/(?<=[.;!?])\s|\n(?=[A-Z](?:[a-z]|\w+ is ))/);
  return sentences
    .filter((sentence) => sentence.length <= MAX_SENTENCE_LENGTH)
    .map((sentence) => sentence.replaceAll('\n', ' '))
    .some(
      (sentence) =>
        NOT_REPEATED.test(sentence) || (ONCE.some((pattern) => pattern.test(sentence)) && !DOUBT.test(sentence)),
    );
}

const HINTS = [
  /\b(?:only|just|at most|exactly|no more than) (?:one|once|1)\b/i,
  /\b(?:0|zero) or (?:1|one)\b|\b(?:1|one) or (?:0|zero)\b/i,
  /\((?:always )?(?:1|one)\)/i,
  /\b(?:maximum|max) (?:of |is )?(?:1|one)\b/i,
];
/** Words that make a hint one about something else than the record. */
const OTHER_SCOPE =
  /\b(?:many|several|multiple|or more|(?<!no )more than|(?:per|for each|for every) (?!(?:SMF |type \d+ )?record)|bits?|bytes?)/i;

/** Whether a text makes it likely, though not certain, that a section occurs at most once. */
export function suggestsOnce(text: string): boolean {
  const sentences = text.split(/(?<=[.;!?])\s/).filter((sentence) => sentence.length <= MAX_SENTENCE_LENGTH);
  const hints = (sentence: string): boolean => [...HINTS, ...ONCE].some((pattern) => pattern.test(sentence));
  return sentences.some((sentence) => hints(sentence) && !OTHER_SCOPE.test(sentence));
}
