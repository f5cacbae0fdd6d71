import { transform } from 'esbuild';
import { node, script } from '../support/commands.js';

/** Runs the text of a TypeScript program that imports only packages. This starts sooner than tsx does. */
export async function runProgram(source, options) {
  const { code } = await transform(source, { loader: 'ts', target: 'node20' });
  return node(script(code), options);
}
