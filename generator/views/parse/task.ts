// Finds the further paragraphs of a view's task. A copy as text has lost the border of the cell that held them.
import { cellsOf, type Line } from '../../read/lines.js';
import { sectionKindOf } from './outline.js';
import { leadingSystems } from './systems.js';

/** A note, or a rule for the field table below, is no part of the task. */
const OPENS_OTHER_PROSE = /^(?:Notes?(?::|$)|Possible values\b)/i;

/**
 * The first lines of `ahead` that go on with a task. `isCopy`: the page has no Markdown headings, so that prose
 * between the header and the first section has most likely come out of the task's cell.
 */
export function restOfTask(task: string, ahead: readonly Line[], isCopy: boolean): Line[] {
  const length = ahead.findIndex((line, index) => !mayBeInTask(line, ahead[index + 1]));
  const lines = length < 0 ? ahead : ahead.slice(0, length);
  const isBySystem = [task, ...lines.map(({ text }) => text)].some(opensWithSystem);
  if (!isBySystem && !isCopy) return [];
  // A last line with no full stop may be a heading, or the title of the next view.
  const isCertain = ({ kind, text }: Line): boolean => kind !== 'text' || /[.)]$/.test(text) || opensWithSystem(text);
  return lines.slice(0, lines.findLastIndex(isCertain) + 1);
}

function mayBeInTask(line: Line, next: Line | undefined): boolean {
  if (sectionKindOf(line) || OPENS_OTHER_PROSE.test(line.text)) return false;
  const labelsTable = line.text.endsWith(':') && next !== undefined && sectionKindOf(next) !== undefined;
  const firstCell = cellsOf(line)?.[0]?.text ?? '';
  return !labelsTable && (firstCell === '' || opensWithSystem(firstCell));
}

/** "z/OS: ...", "In z/OS, ..." or a system's name alone. */
function opensWithSystem(text: string): boolean {
  const { systems, rest } = leadingSystems(text.replace(/^(?:In|On|For|Under) /, ''));
  return systems.length > 0 && /^(?:(?:only ?)?[:,]|$)/.test(rest);
}
