import { decodeString } from 'micromark-util-decode-string';

// CommonMark's own rules for inline markup take quadratic time on long runs of * or [, and would eat the manual's
// *NONE and <blank>. These patterns know only the markup that converters write, and each looks a bounded way ahead.
const MARKUP = new RegExp(
  [
    // An escape or an entity: \* or &amp;
    String.raw`(?<escape>\\[!-/:-@[-\x60{-~]|&#?\w{1,31};)`,
    // Code: `text`
    String.raw`(?<!\x60)\x60(?<code>[^\x60\n]{1,300})\x60(?!\x60)`,
    // A tag that breaks the line: <br>, <p> or <li>
    String.raw`(?<break><(?:br|/?p|/?li)\s?/?>)`,
    // A power, or the mark of a footnote, which must not become one more digit: <sup>2</sup>
    String.raw`<sup>(?<raised>\d{1,3})</sup>`,
    // A tag that only styles or links: <b> or <a href="...">
    String.raw`</?(?:[abiu]|em|strong|code|tt|span|sup|sub|font|kbd|var|samp|small|[ou]l)(?:\s\w+=[^<>]{1,300})?>`,
    // A link: [label](address)
    String.raw`\[(?<label>[^[\]\n]{1,300})\]\([^()\s]{1,300}\)`,
    // Emphasis: *text*, **text** or _text_
    String.raw`(?<![\w*])(?<mark>\*{1,3}|_{1,2})(?<emphasized>[\w(<\x60\\](?:[^*\n]{0,300}?[\w.,:;!?)>\x60])??)\k<mark>(?![\w*])`,
  ].join('|'),
  'gi',
);

/** Most cells have none of the characters with which markup begins. */
const MARKUP_START = /[\\&`<[*_]/;

/** What a pair of stars means on a page: emphasis, or characters of a value such as `*NONE*`. */
export type Stars = 'emphasis' | 'text';

/** Markup that a copy from a browser or a PDF does not have. */
const SIGNS_OF_MARKDOWN = [
  // A heading, a row with pipes, the dashes under a table's head, or a code block
  /^ {0,3}(?:#{1,6}\s|\||:?-{3,}:? ?\||```|~~~)/m,
  // Bold text, code, a link or an escaped star
  /(?<![\w*])\*\*\w[^*\n]{0,300}\*\*(?![\w*])|`[^`\n]{1,300}`|\]\([^()\s]{1,300}\)|\\\*/,
  // Stars around what can be no value: a sentence, a label or a rule
  /(?<![\w*])\*(?:[A-Z][a-z][^*\n]{0,300}[.:]|(?:Required|Mandatory|Optional|Relevant|Only)\b[^*\n]{0,300})\*(?![\w*])/,
  // Stars around the word on which a rule turns, or around a system
  /(?<![\w*])\*(?:\w+ ){0,5}(?:required|mandatory|optional|relevant|only|[Nn]ot|[Dd]efault|except|z\/OS|z\/VSE|OS\/390|VSE\/ESA|BS2000)\b[^*\n]{0,300}\*(?![\w*])/,
  // Stars around a field's name before its format, or around a placeholder at the start of a row
  /^\*[A-Z][A-Z\d-]{0,63}\*[ \t]+\(?[ABNP]\d|^\*[a-z]{1,30}\*(?:\t| [A-Z])/m,
];

/** Whether a page would read differently if its stars were emphasis. */
export function keepsStars(page: string): boolean {
  return /\*[\w(<][^*\n]{0,300}\*/.test(page) && starsOn(page) === 'text';
}

/** Stars are emphasis only on a page that has other Markdown too. */
export function starsOn(page: string): Stars {
  return SIGNS_OF_MARKDOWN.some((sign) => sign.test(page)) ? 'emphasis' : 'text';
}

/** The text of a paragraph or cell without its inline markup. A `<br>` becomes a line end. */
export function plainText(markdown: string, stars: Stars): string {
  if (!MARKUP_START.test(markdown)) return markdown;
  return markdown.replace(MARKUP, (written: string, ...match: unknown[]) => {
    const {
      escape,
      code,
      break: lineBreak,
      raised,
      label,
      mark,
      emphasized,
    } = match.at(-1) as Partial<Record<string, string>>;
    if (escape !== undefined) return decodeString(escape);
    if (lineBreak !== undefined) return '\n';
    if (raised !== undefined) return `^${raised}`;
    if (stars === 'text' && mark?.startsWith('*')) return written;
    return code ?? plainText(label ?? emphasized ?? '', stars);
  });
}
