import type { System } from '../model.js';
import { leadingSystems, SYSTEM_LIST, systemsOfLabel } from './systems.js';

export interface Sentence {
  text: string;
  /** Those of a label such as `z/OS:` before it. Empty: there is none. */
  systems: System[];
}

/** Where one of these opens a line, it opens a sentence, even if the line before has no full stop. */
export const OPENER = /^(?:Required|Mandatory|Relevant|Default|Possible|Only|Optional)\b/;
const LABEL = new RegExp(String.raw`^(?:(?:For|On|In|Under) )?(${SYSTEM_LIST})(?: only)? ?[:,] ?`, 'i');

export function sentencesOf(lines: readonly string[]): Sentence[] {
  const paragraphs: string[][] = [];
  for (const line of lines) {
    const last = paragraphs.at(-1);
    const isWrapped = last && !/[.:;]$/.test(last.at(-1) ?? '') && !OPENER.test(line) && !LABEL.test(line);
    if (isWrapped && leadingSystems(line).rest.toLowerCase().replace('.', '') !== 'only') last.push(line);
    else paragraphs.push([line]);
  }
  return paragraphs.flatMap((paragraph, index) => {
    let systems = systemsOfLabel(paragraphs[index - 1]?.join(' ').match(/^.{1,80}:$/)?.[0] ?? '') ?? [];
    return paragraph
      .join(' ')
      .split(/(?<=[.;!?])(?<!\b(?:e\.g|i\.e)\.) /)
      .map((text) => {
        const label = LABEL.exec(text);
        if (label) systems = leadingSystems(label[1] ?? '').systems;
        return { text: text.slice(label?.[0].length), systems };
      });
  });
}
