// Splits text into words, so that no rule depends on blanks or line breaks.

/** A word, a number, a quoted text or one mark of punctuation. */
export interface Word {
  /** As it is written, without its quotes. */
  text: string;
  /** What the grammar compares: the text in lower case. It is empty for a quoted word, which is never a keyword. */
  key: string;
  /** Where it starts and ends in its line, with its quotes. */
  start: number;
  end: number;
}

/** Unicode's classes of letters would take longer to compile than all pages take to read. This leaves out its marks. */
const LETTER_OR_DIGIT = String.raw`a-z0-9\u00c0-\u1fff\u3040-\uffff`;

const WORD = new RegExp(
  [
    // 'A B' or "A B", but not the apostrophe of "job's". The second group is the text.
    String.raw`(?<![${LETTER_OR_DIGIT}])(['"])((?:(?!\1).){0,80})\1(?![${LETTER_OR_DIGIT}])`,
    String.raw`e\.g\.|i\.e\.|etc\.|\.{3,}|<[\w -]{1,30}>`,
    // The name of a system may hold a slash, which elsewhere separates words.
    String.raw`(?:z ?/ ?(?:OS|VSE)|OS ?/ ?390|VSE ?/ ?ESA|BS2000 ?/ ?OSD)(?![${LETTER_OR_DIGIT}])`,
    // A full stop is part of a word only within it, as in SYS1.MAN or 2.5, or at its start, as in .txt.
    String.raw`(?:(?<= )\.(?=[a-z]+\b))?[${LETTER_OR_DIGIT}#$@*+%_-]+(?:['.][${LETTER_OR_DIGIT}#$@*+%_-]+|\(s\)){0,20}`,
    String.raw`\S`,
  ].join('|'),
  'gi',
);

/** The full stop of "ADD.Default", which lacks the blank after it. */
const STOP_WITHIN_WORD = /\.(?=[A-Z][a-z])/;

const PUNCTUATION = new RegExp(`^[^${LETTER_OR_DIGIT}*]$`);

export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  for (const match of text.matchAll(WORD)) {
    const written = match[0];
    const start = match.index;
    const quoted = match[2];
    if (quoted !== undefined) words.push({ text: quoted, key: '', start, end: start + written.length });
    else if (STOP_WITHIN_WORD.test(written)) words.push(...splitAtFullStop(written, start));
    else words.push(plainWord(written, start));
  }
  return words;
}

function plainWord(written: string, start: number): Word {
  const text = written.includes('/') ? written.replaceAll(' ', '') : written;
  return { text, key: text.toLowerCase(), start, end: start + written.length };
}

function splitAtFullStop(written: string, start: number): Word[] {
  const stop = written.search(STOP_WITHIN_WORD);
  const words = [
    plainWord(written.slice(0, stop), start),
    plainWord('.', start + stop),
    plainWord(written.slice(stop + 1), start + stop + 1),
  ];
  return words.filter(({ text }) => text !== '');
}

export function isQuoted(word: Word): boolean {
  return word.key === '';
}

export function isPunctuation(word: Word): boolean {
  return PUNCTUATION.test(word.key);
}

/** Whether a word is written as names and values are: in quotes, or with no lower-case letter. */
export function isInCapitals(word: Word): boolean {
  return isQuoted(word) || (!isPunctuation(word) && word.text === word.text.toUpperCase());
}

/** Makes a set of keywords from a text that has them between blanks. */
export function keywords(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/));
}
