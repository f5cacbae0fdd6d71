import { build } from 'esbuild';

/** Compiles a TypeScript file and its own imports into one file beside it, and gives its path. It starts sooner than tsx. */
export async function asPlainJs(path) {
  const outfile = path.replace(/\.ts$/, '.plain.js');
  await build({ entryPoints: [path], outfile, bundle: true, packages: 'external', format: 'esm', target: 'node20' });
  return outfile;
}
