import type { System, Value } from '../model.js';
import { cellsOf, squeezed, type Line } from './lines.js';
import { sentencesOf } from './sentences.js';
import { leadingSystems, onlySystems, systemsIn, systemsOfLabel } from './systems.js';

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
  return !/^[A-Z]?[a-z]+(?:-[a-z]+)*$/.test(word) || /^(?:[a-z]|n+|[Bb]lank)$/.test(word);
}

export function valueOf(spelling: string, explanation: string, systems: readonly System[]): Value {
  const only = sentencesOf([explanation]).flatMap(
    ({ text }) => onlySystems(/\([^()]{1,60}\)\.?$/.exec(text.slice(-70))?.[0] ?? text, systems) ?? [],
  );
  return {
    value:
      /^(?:<blank>|\(blank\)|' +'|" +")$/i.test(spelling) || /^[Bb]lank$/.test(spelling)
        ? ''
        : spelling.replace(/^'([^']+)'$/, '$1'),
    explanation,
    systems: only.length > 0 ? only : [...systems],
  };
}

export function isDefault({ explanation }: Pick<Value, 'explanation'>): boolean {
  return /(?:^|[.;] )(?:(?:this is )?the )?default(?: value| setting| option)?(?:[.;:]|$)|\((?:the )?default\)/i.test(
    explanation,
  );
}

/** Takes the rows of one table of values, a line at a time. */
export class ValueTable {
  readonly values: Value[] = [];
  /** With no cell borders, it was not certain where some row's value ends, or whether the line is a row. */
  uncertain = false;
  readonly #head: string[];
  readonly #spaced: boolean;
  #systems: readonly System[];
  #bySystem = false;
  #last: Value[] = [];
  /** Its rows follow each other with no empty line, so an empty line ends it. */
  #dense = false;
  #tabbed = false;

  constructor(head: Line | undefined, systems: readonly System[]) {
    this.#head = head?.cells.map(({ text }) => text) ?? [];
    this.#spaced = head !== undefined && !cellsOf(head);
    this.#systems = systems;
  }

  /** Gives false for the first line that no longer belongs to the table. `ahead` are the lines after it. */
  take(line: Line, ahead: readonly Line[]): boolean {
    if (line.kind === 'heading') return false;
    const label = systemsOfLabel(line.text);
    if (label && ahead[0] && (this.#isRow(ahead[0]) || isValueHead(ahead[0], '', false))) {
      this.#systems = label;
      return true;
    }
    const isApart = this.#dense && !line.tight && line.kind !== 'row' && !this.#continues(line, ahead);
    if (this.values.length === 0) this.#dense = line.tight;
    const cells = isApart ? undefined : line.kind === 'row' ? line.cells.map(({ text }) => text) : this.#split(line);
    if (cells) this.#addRow(cells);
    else if (this.#continues(line, ahead)) this.#explainFurther(line.text);
    else return false;
    if (line.kind === 'row') this.#tabbed = line.trimmed;
    return true;
  }

  /** A copy puts the further lines of a cell on lines of their own. Only a row after them shows that they are no prose. */
  #continues(line: Line, ahead: readonly Line[]): boolean {
    if (this.#last.length === 0 || !(this.#spaced || this.#tabbed)) return false;
    const isBegun = this.#spaced ? this.#isUnfinished() : this.#last[0]?.explanation === '';
    if (line.tight && (isBegun || isDefault({ explanation: line.text }))) return true;
    for (const next of [line, ...ahead]) {
      if (this.#spaced && !next.tight) return false;
      if (next !== line && this.#isRow(next)) return true;
      if (next.kind === 'heading' || next.kind === 'row' || next.text.endsWith(':')) return false;
    }
    return false;
  }

  #isRow(line: Line): boolean {
    if (!this.#spaced) return isValue(line.cells[0]?.text ?? '') && !isValueHead(line, '', false);
    const [first = '', second = ''] = line.text.split(' ', 2);
    return isValue(first) && /^[A-Z]/.test(second);
  }

  #split({ text, raw }: Line): string[] | undefined {
    const [first = '', ...words] = text.split(' ');
    if (!this.#spaced) return words.length === 0 && isValue(first) ? [first] : undefined;
    const gapped = raw
      .trim()
      .split(/\s{2,}/)
      .map(squeezed);
    const { systems, rest } = leadingSystems(text);
    if (systems.length > 0 && rest.startsWith(':')) {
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
    if (!isValue(first)) {
      this.uncertain ||= !this.#isUnfinished() && /^[a-z]+ [A-Z][a-z]/.test(text);
      return undefined;
    }
    if (gapped.length === 2 && gapped[0]?.split(' ').every((word) => word === 'or' || isValue(word))) return gapped;
    const explanation = words.join(' ');
    const before = this.#last[0]?.explanation ?? '';
    const breaksStyle = /^[a-z]/.test(explanation) && /^[A-Z]/.test(before);
    // "SAVE-ID must be given" is the wrapped end of an explanation, not a value.
    if (breaksStyle && /[a-z,]$/.test(before)) return undefined;
    const isPageNumber =
      /^\d+$/.test(first) && this.values.length > 0 && this.values.every(({ value }) => !/\d/.test(value));
    this.uncertain ||= breaksStyle || isPageNumber || /^(?:[A-Z]+|or \S+|[nx]{2,}) [A-Z][a-z]/.test(explanation);
    return [first, explanation];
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
