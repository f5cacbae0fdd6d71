import { dirname, resolve } from 'node:path';
import { displayPath } from './display-path.js';
import { looksLikeGlob, rootOfPattern } from './paths.js';
import type { Settings } from './settings.js';

/** Says that a pattern of pages led to nothing: where it was sought, where its name came from, and what to do. */
export function missingPagesMessage(pattern: string, settings: Settings): string {
  const { base } = settings.pages;
  const folder = looksLikeGlob(pattern) ? rootOfPattern(pattern, base) : dirname(resolve(base, pattern));
  return `There is no such file or folder. It was sought in ${folder}. ${originAndRemedy(settings)}`;
}

function originAndRemedy({ pages, file, cwd }: Settings): string {
  if (pages.origin === 'caller') {
    return 'The name came from the command line, or from the option pages. Name the pages, or their folder.';
  }
  if (pages.origin === 'file' && file !== undefined) {
    return `The name came from the setting pages in ${displayPath(file, cwd)}. Correct it there.`;
  }
  return 'The name is the default. Name the pages or their folder, or run "esygen init" to start with an example.';
}
