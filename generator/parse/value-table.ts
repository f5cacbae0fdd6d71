import type { System, Value } from '../model.js';
import { cellsOf, squeezed, type Line } from './lines.js';
import { sentencesOf } from './sentences.js';
import { leadingSystems, onlySystems, systemsIn } from './systems.js';

const SPACED_HEAD = /^(?:Values?|Options?)(?: [A-Z]\w+){0,2} (?:Explanation|Meaning|Description)s?$/i;

/** `announced`: the line before said "Possible values:", so any head will do. */
export function isValueHead(line: Line, field: string, announced: boolean): boolean {
  const first = cellsOf(line)?.[0]?.text;
  if (first === undefined)
    return SPACED_HEAD.test(line.text) || (announced && /^(?:Values?|Options?)$/i.test(line.text));
  const isPlainHead =
    /^(?:Possible )?(?:Values?|Options?)$/i.test(first) && (!isValue(first) || SPACED_HEAD.test(line.text));
  const explains = /^(?:Explanation|Meaning|Description)/i.test(line.cells[1]?.text ?? '');
  return isPlainHead || (explains && (first.toUpperCase() === field || (announced && !isValue(first))));
}

/** Whether a word can be a value, as opposed to the first word of a sentence. */
export function isValue(word: string): boolean {
  if (word === '' || /\s/.test(word) || /[:,;]$|\D\.$/.test(word) || /^(?:e\.g|i\.e|\(.*)/.test(word)) return false;
  return !/^[A-Z]?[a-z]+(?:-[a-z]+)*$/.test(word) || /^(?:[a-z]|n+|blank)$/.test(word);
}

export function valueOf(spelling: string, explanation: string, systems: readonly System[]): Value {
  const only = sentencesOf([explanation]).flatMap(({ text }) => onlySystems(text) ?? []);
  return {
    value: /^(?:<blank>|\(blank\)|' +'|" +")$/i.test(spelling) || spelling === 'blank' ? '' : spelling,
    explanation,
    systems: only.length > 0 ? only : [...systems],
  };
}

/** Takes the rows of one table of values, a line at a time. */
export class ValueTable {
  readonly values: Value[] = [];
  /** A row had several values with no cell border after them, so where they end is not certain. */
  uncertain = false;
  readonly #head: string[];
  readonly #spaced: boolean;
  #systems: readonly System[];
  #bySystem = false;
  #last: Value[] = [];
  /** Its rows follow each other with no empty line, so an empty line ends it. */
  #dense = false;

  constructor(head: Line | undefined, systems: readonly System[]) {
    this.#head = head?.cells.map(({ text }) => text) ?? [];
    this.#spaced = head !== undefined && !cellsOf(head);
    this.#systems = systems;
  }

  /** Gives false for the first line that no longer belongs to the table. */
  take(line: Line): boolean {
    if (line.kind === 'heading' || (this.#dense && !line.tight && !cellsOf(line))) return false;
    if (this.values.length === 0) this.#dense = line.tight;
    const cells =
      line.kind === 'row' && line.cells[0]?.text !== undefined ? line.cells.map(({ text }) => text) : this.#split(line);
    if (cells) this.#addRow(cells);
    else if (line.tight && this.#spaced && this.#isUnfinished()) this.#explainFurther(line.text);
    else return false;
    return true;
  }

  #split({ text, raw }: Line): string[] | undefined {
    const [first = '', ...words] = text.split(' ');
    if (!this.#spaced) return words.length === 0 && isValue(first) ? [first] : undefined;
    const { systems, rest } = leadingSystems(text);
    if (systems.length > 0 && rest.startsWith(':')) {
      const gapped = raw
        .trim()
        .split(/\s{2,}/)
        .map(squeezed);
      if (gapped.length > 2) return gapped;
      const after = rest.slice(1).trim().split(' ');
      const count = after.findIndex((word) => !isValue(word));
      this.uncertain ||= count !== 1;
      return [
        text.slice(0, -rest.length),
        after.splice(0, count < 0 ? after.length : count).join(' '),
        after.join(' '),
      ];
    }
    // "SAVE-ID must be given" is the wrapped end of an explanation, not a value.
    const isWrapped =
      this.#isUnfinished() && /^[a-z]/.test(words[0] ?? '') && /^[A-Z]/.test(this.#last[0]?.explanation ?? '');
    return isValue(first) && !isWrapped ? [first, words.join(' ')] : undefined;
  }

  #addRow(cells: string[]): void {
    const label = leadingSystems(cells[0] ?? '');
    const isLabel =
      label.systems.length > 0 &&
      (label.rest === ':' || (label.rest === '' && cells.length > 2 && isValue(cells[1]?.split(/\s/)[0] ?? '')));
    if (isLabel) [this.#systems, this.#bySystem] = [label.systems, true];
    const offset = isLabel || (this.#bySystem && cells[0] === '') ? 1 : 0;
    const [first = '', ...others] = cells.slice(offset);

    let systems = this.#systems;
    const marked: System[] = [];
    const explanations = others.filter((cell, index) => {
      const head = this.#head[offset + index + 1] ?? '';
      if (/^(?:Operating System|Op-Sys)/i.test(head)) marked.push(...systemsIn(cell));
      else if (leadingSystems(head).systems.length > 0 && /^X?$/i.test(cell)) marked.push(...systemsIn(cell && head));
      else return cell !== '';
      return false;
    });
    if (marked.length > 0) systems = systemsIn(marked.join(' '));
    const explanation = explanations.join('\n');
    if (first === '') {
      this.#explainFurther(squeezed(explanation));
      return;
    }

    const pieces = first.split(this.#bySystem ? /,?\s+/ : /\n|, | or | \/ /);
    const spellings = pieces.every(isValue) ? pieces : [squeezed(first)];
    // Where the values of a row run together, so do their explanations, and only line ends can part them.
    const lines = explanation.split('\n');
    const shared = this.#bySystem && spellings.length > 1 ? '' : squeezed(explanation);
    this.#last = spellings.map((it, index) =>
      valueOf(it, lines.length === spellings.length && lines.length > 1 ? (lines[index] ?? '') : shared, systems),
    );
    this.values.push(...this.#last);
  }

  #isUnfinished(): boolean {
    return /[^.)]$/.test(this.#last[0]?.explanation ?? '');
  }

  #explainFurther(text: string): void {
    for (const value of this.#last) value.explanation = `${value.explanation} ${text}`.trim();
  }
}
