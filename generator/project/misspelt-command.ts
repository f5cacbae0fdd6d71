import { join } from 'node:path';
import { suggestion } from '../../runtime/core/wording.js';
import { isTaken } from './paths.js';

/** A word that could be a command. A dot, a slash or a wildcard shows that pages are meant. */
const PLAIN_WORD = /^[a-z][a-z\d-]*$/i;

/** What other tools have as commands, and how it is done here. */
const USUAL_COMMANDS = new Map([
  ...['help', 'version', 'check', 'watch'].map((word) => [word, `esygen --${word}`] as const),
  ...['generate', 'build'].map((word) => [word, 'esygen'] as const),
]);

/** Gives a message if the first argument is no file or folder, but is close to one of the commands. */
export function explainMisspeltCommand(word: string, commands: readonly string[], cwd: string): string | undefined {
  if (!PLAIN_WORD.test(word) || isTaken(join(cwd, word))) return undefined;
  const usual = USUAL_COMMANDS.get(word.toLowerCase());
  if (usual !== undefined) return `There is no command, file or folder "${word}". Did you mean "${usual}"?`;
  // `suggestion` counts two swapped letters as two edits, which is more than it allows in a short word.
  const unswapped = commands.find((command) => swapsOf(command).includes(word.toLowerCase()));
  const hint = suggestion(unswapped ?? word, commands);
  return hint === '' ? undefined : `There is no command, file or folder "${word}".${hint}`;
}

/** Lists what a word becomes when two neighbouring letters change places. */
function swapsOf(word: string): string[] {
  return Array.from(
    { length: word.length - 1 },
    (_, index) => word.slice(0, index) + word.charAt(index + 1) + word.charAt(index) + word.slice(index + 2),
  );
}
