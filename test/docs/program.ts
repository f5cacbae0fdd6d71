import { build } from 'esbuild';
import { node, script } from '../support/commands.js';

/** Runs the text of a TypeScript program, with the project's modules that it imports. This starts sooner than tsx does. */
export async function runProgram(source, options) {
  const { outputFiles } = await build({
    stdin: { contents: source, loader: 'ts', resolveDir: options.cwd ?? process.cwd() },
    bundle: true,
    packages: 'external',
    format: 'esm',
    target: 'node20',
    write: false,
  });
  return node(script(outputFiles[0].text), options);
}
