import { diagnostic, hasFailed, startOf, type Diagnostic, type Place } from '../read/diagnostic.js';
import { fileStem } from '../code/names.js';
import type { Settings } from '../project/settings.js';

/** A view's name, and where its page begins. */
export interface PlacedView {
  name: string;
  at: Place;
}

/** Checks the views of a run as a whole: there is at least one, and no two want the same module. */
export function checkViewSet(
  views: readonly PlacedView[],
  earlier: readonly Diagnostic[],
  { pages }: Settings,
): Diagnostic[] {
  // After an error, the lack of views needs no message of its own.
  if (views.length === 0 && !hasFailed(earlier)) {
    const at = startOf(pages.patterns[0] ?? '');
    return [diagnostic('error', at, 'No view page was found. Name the pages, or their folder.')];
  }
  const diagnostics: Diagnostic[] = [];
  const firstByStem = new Map<string, PlacedView>();
  for (const view of views) {
    const stem = fileStem(view.name);
    const first = firstByStem.get(stem);
    if (first) diagnostics.push(diagnostic('error', view.at, collisionMessage(first, view, stem)));
    else firstByStem.set(stem, view);
  }
  return diagnostics;
}

function collisionMessage(first: PlacedView, second: PlacedView, stem: string): string {
  const firstPlace = `${first.at.file}:${first.at.line}`;
  const secondPlace = `${second.at.file}:${second.at.line}`;
  if (first.name === second.name) return `${second.name} has two pages, ${firstPlace} and ${secondPlace}. Keep one.`;
  return `${second.name} and ${first.name} (${firstPlace}) would both be written to ${stem}.ts. Generate them into different folders.`;
}
