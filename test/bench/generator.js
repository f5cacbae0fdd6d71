import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { readModel } from 'esy-views/generator';
import { figure, inScratch, median, report, ROOT, seconds, sideBySide } from './measure.js';

const ESYGEN = join(ROOT, 'dist/generator/cli.js');
const SPEC = join(ROOT, 'spec');

/** The peer needs TypeScript 5, so it is installed apart. */
function installPeer() {
  const folder = join(ROOT, 'node_modules/.cache/esy-bench-peer');
  const cli = join(folder, 'node_modules/openapi-typescript/bin/cli.js');
  if (!existsSync(cli)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{}');
    execFileSync('npm', ['install', '--silent', 'openapi-typescript@7.9.1', 'typescript@5'], { cwd: folder });
  }
  return cli;
}

/** The same fields, values and error codes as an OpenAPI document: a schema and an operation for each view. */
function toOpenApi({ views }) {
  const schemaOf = ({ format, values, occurrences, description }) => {
    const one = {
      ...(format.type === 'A' ? { type: 'string', maxLength: format.length } : { type: 'number' }),
      ...(values.length > 0 && { enum: values.map(({ value }) => value) }),
    };
    return { ...(occurrences > 1 ? { type: 'array', items: one, maxItems: occurrences } : one), description };
  };
  const operationOf = ({ name, errors }) => {
    const content = { 'application/json': { schema: { $ref: `#/components/schemas/${name}` } } };
    const responses = Object.fromEntries([
      [200, { description: 'A row.', content }],
      ...errors.map(({ code, text }) => [code, { description: text }]),
    ]);
    return { post: { requestBody: { content }, responses } };
  };
  const each = (items, entry) => Object.fromEntries(items.map(entry));
  return {
    openapi: '3.1.0',
    info: { title: 'views', version: '1' },
    paths: each(views, (view) => [`/${view.name}`, operationOf(view)]),
    components: {
      schemas: each(views, ({ name, fields }) => [
        name,
        { type: 'object', properties: each(fields, (field) => [field.name, schemaOf(field)]) },
      ]),
    },
  };
}

function newProject(cwd) {
  mkdirSync(join(cwd, 'spec'), { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{}');
  const run = (...args) => seconds(() => execFileSync(process.execPath, args, { cwd, stdio: 'ignore' }));
  const cold = (...before) => {
    for (const name of ['generated', 'node_modules']) rmSync(join(cwd, name), { recursive: true, force: true });
    return run(...before, ESYGEN);
  };
  return { run, cold };
}

async function againstPeer(cwd) {
  const { run, cold } = newProject(cwd);
  cpSync(SPEC, join(cwd, 'spec'), { recursive: true, filter: (path) => path !== join(SPEC, 'smf') });
  writeFileSync(join(cwd, 'openapi.json'), JSON.stringify(toOpenApi((await readModel({ cwd })).model)));
  const cli = installPeer();
  const times = await sideBySide(21, {
    peer: () => run(cli, 'openapi.json', '-o', 'peer.ts'),
    cold,
    unchanged: () => run(ESYGEN),
  });
  for (const [name, atMost] of [
    ['cold', 1.2],
    ['unchanged', 0.25],
  ]) {
    report(`seven pages, ${name}, to openapi-typescript`, times[name] / times.peer, 'x', {
      atMost,
      detail: `${figure(times[name])} and ${figure(times.peer)} s`,
    });
  }
}

/** From saving the largest page to its module being there. */
async function watching(cwd) {
  const child = spawn(process.execPath, [ESYGEN, '--watch'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  await once(child.stdout, 'data');
  const path = join(cwd, 'spec/archive.md');
  const [text, times] = [readFileSync(path, 'utf8'), []];
  for (let edit = 0; edit < 15; edit++) {
    await setTimeout(300);
    const written = once(child.stdout, 'data');
    times.push(await seconds(() => (writeFileSync(path, text.replace('What ', `What (${edit}) `)), written)));
  }
  child.kill();
  report('watch mode: one edit of the largest page', median(times) * 1000, 'ms', {
    atMost: 100,
    detail: `the slowest of 15: ${figure(Math.max(...times) * 1000)} ms`,
  });
}

async function scaling(folder) {
  const pages = readdirSync(SPEC)
    .filter((name) => name.endsWith('.md'))
    .map((name) => readFileSync(join(SPEC, name), 'utf8'));
  const probe = join(folder, 'probe.cjs');
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(__filename + '.out', String(process.resourceUsage().maxRSS)))`,
  );
  const copies = (count) => {
    const { cold } = newProject(join(folder, String(count)));
    for (let i = 0; i < count; i++)
      writeFileSync(join(folder, `${count}/spec/${i}.md`), pages[i % pages.length].replace(/^# .*/, `$&-V${i}`));
    return () => cold('--require', probe);
  };
  const { few, many } = await sideBySide(3, { few: copies(70), many: copies(700) });
  report('700 pages, to 70', many / few, 'x', { atMost: 10, detail: `${figure(many)} and ${figure(few)} s` });
  report('700 pages: peak memory', (readFileSync(`${probe}.out`, 'utf8') * 1024) / 1e6, 'MB', { atMost: 600 });

  const long = (rows) => {
    const { cold } = newProject(join(folder, `rows${rows}`));
    const fields = Array.from({ length: rows }, (_, index) => `F-${index}\tA8\t\tD\t${'*['.repeat(20)}\n`).join('');
    writeFileSync(
      join(folder, `rows${rows}/spec/long.md`),
      `LONG\nFile\t1\nStatement\tFIND\nDictionary Field Name\tF/L\tMu\tDE\tRemarks\n${fields}`,
    );
    return cold;
  };
  const { short, tall } = await sideBySide(3, { short: long(2000), tall: long(20_000) });
  report('a table of 20,000 rows full of * and [, to 2,000', tall / short, 'x', {
    atMost: 10,
    detail: `${figure(tall)} and ${figure(short)} s`,
  });
}

export default async function generator() {
  await inScratch(async (folder) => {
    await againstPeer(folder);
    await watching(folder);
  });
  await inScratch(scaling);
}
