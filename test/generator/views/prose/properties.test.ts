import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePage } from '../../../support/pages.js';
import { pageWithDescription, pageWithRemark, rulesIn } from '../../../support/sentences.js';

const rulesOf = async (text) => rulesIn(await parsePage(text));

const NAMES = /^(?:FAST|SLOW|NEVER|ALL|MODE|FORM|QUEUE)$/;
const FUNCTION_NAMES = /^(?:START|STOP|LIST)$/;

/** Each text has its words and marks between blanks. At most one is taken from each group. */
const GROUPS = [
  [
    'Required .',
    'Required , single .',
    'This field is mandatory .',
    'Must be specified for function START .',
    'Required for functions START , STOP and LIST .',
    'Required for all functions except LIST .',
    'Required unless MODE = ALL .',
    'Required on z/OS for FUNCTION = STOP .',
    'Required in BS2000 .',
    'Required if the printer is remote .',
    'z/OS : Required .',
  ],
  [
    'Relevant for function START .',
    'Relevant with FUNCTION = START , STOP .',
    'Only for functions START or STOP .',
    'Not relevant for function LIST .',
    'When FUNCTION = STOP .',
    'Valid only if FUNCTION = STOP .',
  ],
  ['Default is FAST .', 'The default value is SLOW .'],
  ['Possible values are FAST , SLOW or NEVER .', 'One of FAST , SLOW .', 'Valid values : FAST , SLOW .'],
  ['Names the queue of a printer .'],
];

const texts = fc
  .tuple(...GROUPS.map((group) => fc.option(fc.constantFrom(...group), { nil: undefined, freq: 2 })))
  .map((chosen) => chosen.filter(Boolean).reverse())
  .filter((chosen) => chosen.length > 0)
  .map((chosen) => chosen.join(' ').split(' '));

const isMark = (word) => /^\W$/.test(word);
const plain = (words) => words.join(' ').replace(/ ([,.:])/g, '$1');

/** Writes each word in a random style, with a random gap before it. `lineBreak` is how the place breaks a line. */
function restyled(words, lineBreak) {
  const styles = words.map((word) => {
    if (isMark(word)) return fc.constant(word);
    const spellings = NAMES.test(word) ? [word] : [word, word.toLowerCase()];
    // A word in capitals after "is" or "are" would be a value, so only the words of rules are put in capitals.
    if (/^(?:required|relevant|for|functions?|only|except)$/i.test(word) || FUNCTION_NAMES.test(word))
      spellings.push(word.toUpperCase());
    const markups = ['%', '%', '**%**', '`%`', '*%*', '<b>%</b>', '[%](page.html)'];
    return fc
      .tuple(fc.constantFrom(...spellings), fc.constantFrom(...markups))
      .map(([it, markup]) => markup.replace('%', it));
  });
  const gaps = words.map((word, index) => {
    if (index === 0) return fc.constant('');
    if (isMark(word)) return fc.constantFrom('', ' ', '\u00a0');
    return fc.constantFrom(' ', '  ', '\u00a0', lineBreak, ...(/^[,=]$/.test(words[index - 1]) ? [''] : []));
  });
  return fc
    .tuple(fc.tuple(...gaps), fc.tuple(...styles))
    .map(([before, styled]) => styled.map((word, index) => before[index] + word).join(''));
}

test.each([
  ['a remark', pageWithRemark, '<br>'],
  ['a description', pageWithDescription, '\n'],
])('blanks, line breaks, markup and letter case in %s leave its rules as they are', async (_, pageWith, lineBreak) => {
  const pairs = texts.chain((words) => fc.tuple(fc.constant(plain(words)), restyled(words, lineBreak)));
  await fc.assert(
    fc.asyncProperty(pairs, async ([clean, messy]) => {
      const expected = await rulesOf(pageWith(clean));
      const actual = await rulesOf(pageWith(messy));
      expect(actual.rules).toEqual(expected.rules);
      expect(actual.messages).toHaveLength(expected.messages.length);
    }),
    { numRuns: 150 },
  );
});

test('rewrapping a description leaves the whole model as it is', async () => {
  const wrap = (text, width) => text.replace(new RegExp(`(.{1,${width}})(?: |$)`, 'g'), '$1\n');
  await fc.assert(
    fc.asyncProperty(texts, fc.integer({ min: 8, max: 60 }), async (words, width) => {
      const { view } = await parsePage(pageWithDescription(plain(words)));
      expect((await parsePage(pageWithDescription(wrap(plain(words), width)))).view).toEqual(view);
    }),
    { numRuns: 75 },
  );
});

/** Every way to get one letter of a word wrong, with one sample of each kind at each position. */
function mistypings(word) {
  return [...word].flatMap((_, at) => [
    word.slice(0, at) + word.slice(at + 1),
    `${word.slice(0, at)}q${word.slice(at + 1)}`,
    `${word.slice(0, at)}e${word.slice(at)}`,
    word.slice(0, at) + word.charAt(at + 1) + word.charAt(at) + word.slice(at + 2),
  ]);
}

const RULE_TEXTS = [...GROUPS.slice(0, -1).flat(), 'z/OS only .', 'Not for BS2000 .', 'Output field .'];

test.each([
  ['a remark', pageWithRemark],
  ['a description', pageWithDescription],
])('one mistyped letter in a rule in %s leaves its rules as they are, or draws a warning', async (_, pageWith) => {
  const mistyped = fc.constantFrom(...RULE_TEXTS).chain((text) => {
    const words = text.split(' ');
    const positions = words.flatMap((word, at) => (isMark(word) || NAMES.test(word) ? [] : at));
    return fc
      .constantFrom(...positions)
      .chain((at) =>
        fc.constantFrom(...mistypings(words[at])).map((wrong) => [plain(words), plain(words.with(at, wrong))]),
      );
  });
  const cleanRules = new Map();
  for (const text of RULE_TEXTS.map((it) => plain(it.split(' ')))) {
    const { rules, messages } = await rulesOf(pageWith(text));
    expect(messages, text).toEqual([]);
    cleanRules.set(text, rules);
  }
  let quietCount = 0;
  await fc.assert(
    fc.asyncProperty(mistyped, async ([right, wrong]) => {
      const { rules, messages } = await rulesOf(pageWith(wrong));
      if (messages.length > 0) return;
      if (wrong !== right) quietCount++;
      expect(rules).toEqual(cleanRules.get(right));
    }),
    { numRuns: 400 },
  );
  expect(quietCount, 'mistypings that were read without a warning').toBeGreaterThan(0);
});
