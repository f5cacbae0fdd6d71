// Finds the code blocks of a page, and what the page says that they print.

const FENCED = /^```(\w*)(?: (\S+))?\n(.*?)^```$/gms;

/** A comment after `console.log` is its output if it begins as a value does. */
const PRINTED_VALUE = /console\.log\(.*\); \/\/ ((?:[-\d'[{]|true\b|false\b|undefined\b).*)$/gm;

/**
 * The blocks that are tried. A word after a block's language is the `file` that it is saved as, or `excerpt` for lines
 * of a generated module. A `text` block straight after a `sh` block is the whole `output` of that block.
 */
export function blocksOf(text) {
  const blocks = [];
  let previous;
  for (const { 0: whole, 1: language, 2: file, 3: code, index } of text.matchAll(FENCED)) {
    const followsCommands = previous?.language === 'sh' && text.slice(previous.end, index).trim() === '';
    previous = { language, end: index + whole.length };
    if (/^(?:ts|sh|json|md)$/.test(language) || (language === 'text' && file)) blocks.push({ language, file, code });
    else if (/^→/m.test(code)) blocks.push({ language: 'dialogue', code });
    else if (language === 'text' && followsCommands) blocks.at(-1).output = code;
  }
  return blocks;
}

/** The lines that the comments of a program say it prints. */
export const printedValuesOf = (code) => [...code.matchAll(PRINTED_VALUE)].map(([, value]) => value);

/** The calls of a dialogue with `esyctl run`. A line that begins with `→` is the answer to the call above it. */
export const callsOf = (code) =>
  [...code.matchAll(/^([^→\n].*)\n(?:→ (.*)\n)?/gm)].map(([, call, answer]) => ({ call, answer }));
