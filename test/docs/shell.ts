// Runs the commands of a `sh` block. A plain call of esygen or esyctl runs in this process, and all else in bash.
import { esyctl, run } from '../support/commands.js';
import { esygen } from '../support/esygen.js';
import { put } from '../support/scratch.js';

/** A line, with its here-document if it has one. */
const COMMAND = /^.*<<'(\w+)'\n[^]*?^\1$|^.+$/gm;

/** Its words are such that a shell would only take their quotes off. */
const PLAIN_CALL = /^npx (esygen|esyctl)((?: +(?:[\w./=,-]+|'[^']*'))*)(?: > ([\w.]+))?(?: +#.*)?$/;

/** Starts the same file as npx does, without loading npm first. */
const NPX = 'npx() { "node_modules/.bin/$1" "${@:2}"; }';

/** CI itself runs the lines that install or build. Running Vitest is a trial of a set-up, for `npm run test:slow`. */
const LEFT_OUT = process.env.ESY_TEST_ALL ? /^npm / : /^(?:npm|npx vitest) /;

export function commandsOf(code) {
  const commands = code.replaceAll('\\\n', '').match(COMMAND);
  return commands.filter((command) => !LEFT_OUT.test(command));
}

export async function runInShell(command, cwd) {
  const [, name, words, file] = PLAIN_CALL.exec(command) ?? [];
  if (name === undefined) return run('bash', ['-eo', 'pipefail', '-c', `${NPX}\n${command}`], { cwd });
  const args = [...words.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const result = await { esygen, esyctl }[name](args, { cwd });
  if (file === undefined) return result;
  put(cwd, { [file]: result.stdout });
  return { ...result, stdout: '' };
}
