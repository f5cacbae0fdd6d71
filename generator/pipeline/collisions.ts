import { diagnostic, startOf, type Diagnostic, type Place } from '../read/diagnostic.js';
import { fileStem } from '../code/names.js';
import type { Settings } from '../project/settings.js';

/** Checks the views of a run against each other: there is at least one, and no two want the same module. */
export function checkViews(
  views: readonly { name: string; at: Place }[],
  earlier: readonly Diagnostic[],
  { pages }: Settings,
): Diagnostic[] {
  if (views.length === 0 && earlier.every(({ severity }) => severity !== 'error')) {
    return [
      diagnostic('error', startOf(pages.patterns[0] ?? ''), 'No view page was found. Name the pages, or their folder.'),
    ];
  }
  const owners = new Map<string, { name: string; at: Place }>();
  return views.flatMap((view) => {
    const stem = fileStem(view.name);
    const first = owners.get(stem);
    if (!first) {
      owners.set(stem, view);
      return [];
    }
    const [here, there] = [view, first].map(({ at }) => `${at.file}:${at.line}`);
    const message =
      first.name === view.name
        ? `${view.name} has two pages, ${there ?? ''} and ${here ?? ''}. Keep one.`
        : `${view.name} and ${first.name} (${there ?? ''}) would both be written to ${stem}.ts. Generate them into different folders.`;
    return [diagnostic('error', view.at, message)];
  });
}
