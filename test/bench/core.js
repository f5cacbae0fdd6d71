import { build } from 'esbuild';
import { logon, serve } from 'esy-views';
import { CommonData } from 'esy-views/views';
import { figure, inScratch, report, ROOT, seconds, sideBySide } from './measure.js';

const CALLS = 300_000;

const SMALL_PROGRAM = `
  import { logon } from 'esy-views';
  import { CommonData } from 'esy-views/views';

  const client = await logon();
  console.log(await client.find(CommonData, { function: 'LIST' }).toArray());
`;

export default async function core() {
  await inScratch(async (home) => {
    const handler = ({ dataId }) => ({ dataId, entryNumber: 1 });
    const client = await logon({ home, services: [serve(CommonData, { process: handler })] });
    const rate = (call) => async () => {
      const time = await seconds(async () => {
        for (let i = 0; i < CALLS; i++) await call({ function: 'MODIFY', dataId: 'BOX', data: 'hello' });
      });
      return CALLS / time;
    };
    const { ours, bare } = await sideBySide(5, {
      ours: rate((request) => client.process(CommonData, request)),
      bare: rate(handler),
    });
    report('validated calls to an in-memory service', ours, '/s', {
      atLeast: 300_000,
      detail: `${figure(bare / ours)} x the time of awaiting the handler`,
    });
  });

  const bundled = async (names) => {
    const contents = `export * from './dist/generated/archive.js'; export { ${names} } from 'esy-views/core';`;
    const stdin = { contents, resolveDir: ROOT };
    const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
    return outputFiles[0].contents.length / 1000;
  };
  report('the largest module with esy-views/core, minified', await bundled('defineLayout, ViewError'), 'kB', {
    atMost: 20,
  });
  report('the largest module with requestSchema, minified', await bundled('requestSchema'), 'kB', { atMost: 25 });

  const program = await build({
    stdin: { contents: SMALL_PROGRAM, resolveDir: ROOT },
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    write: false,
  });
  report('a small program with the whole runtime, minified', program.outputFiles[0].contents.length / 1000, 'kB', {
    atMost: 400,
  });
}
