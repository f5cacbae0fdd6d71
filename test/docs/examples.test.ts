import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as views from 'esy-views/views';
import { describe, expect, test } from 'vitest';
import { node } from '../support/commands.js';
import { esygen } from '../support/esygen.js';
import { compile } from '../support/compiler.js';
import { ENGINES, newNode } from '../support/nodes.js';
import { asPlainJs } from '../support/plain-js.js';
import { contents, project, ROOT, scratch } from '../support/scratch.js';
import { runProgram } from './program.js';

const EXAMPLES = join(ROOT, 'docs/examples');

async function outputOf(running) {
  const { code, stdout, stderr } = await running;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

const example = (name, env = process.env) => outputOf(runProgram(readFileSync(join(EXAMPLES, name), 'utf8'), { env }));

test('the examples compile', () => {
  const programs = readdirSync(EXAMPLES).filter((name) => name.endsWith('.ts'));
  expect(compile(programs.map((name) => join(EXAMPLES, name)))).toEqual({});
});

test('a new view goes from its page to a served, typed call', async () => {
  const cwd = project();
  cpSync(join(EXAMPLES, 'own-view'), cwd, { recursive: true });
  expect(await esygen(['--strict'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(compile([join(cwd, 'main.ts')])).toEqual({});
  const { stdout } = await node([await asPlainJs(join(cwd, 'main.ts'))], { cwd });
  expect(stdout).toBe('REPORT 3\n901 Document LETTER is queued already.\n');
});

test("the manual's ARCHIVE example gives its three statements", async () => {
  expect((await example('archive-export.ts')).split('\n')).toEqual([
    'PARAM UNLOAD=YES',
    'FILES NAME=(MYFILE.1,MYFILE.2,MYFILE.SHARE.),NAME=(BADFILE,RENAME=NICEFILE)',
    'EXPORT SHARE=YES,DEVICE=T-C1,LIST=BOTH,TAPES=(MYTAPE)',
    'END',
    '',
  ]);
});

test('the tour shows all seven views and a steps report in a screen, and leaves nothing behind', async () => {
  const TMPDIR = scratch();
  const output = await example('tour.ts', { ...process.env, TMPDIR });
  expect(output.match(/^[A-Z-]+(?=:)/gm).sort()).toEqual(
    Object.values(views)
      .map(({ name }) => name)
      .sort(),
  );
  expect(output).toMatch(/^ACTIVE-JOBS.*\n {2}\S+ +\d+ +\d+\.\d\d s$/m);
  expect(output).toMatch(/The ledger is ready[^]*gets 615[^]*G0003V00[^]*rolled off[^]*with 0 as[^]*Still here/);
  expect(output).toMatch(/Still here[^]*--report steps[^]*PAYROLL +CALCPAY +PAYCALC +0000 +101.16/);
  expect(output.split('\n').length).toBeLessThan(40);
  expect(contents(TMPDIR)).toEqual({});
  expect(existsSync(process.env.ESY_HOME)).toBe(false);
});

describe.each(ENGINES)('on %s', (engine) => {
  test('the message box example prints its messages', async () => {
    const entries = [1, 2, 4, 5].map((message, index) => `${index + 1} Message number ${message}\n`).join('');
    expect(await example('message-box.ts', (await newNode(engine)).env)).toBe(
      `MSGBOX1: 4 of 4 entries, length 100\n${entries}`,
    );
  });

  test('the ENQ example lists its locks', async () => {
    expect(await example('list-enqs.ts', (await newNode(engine)).env)).toBe(
      'DEMO.JCL(NIGHTLY)\nDEMO.SOURCE(PAYROLL)\n',
    );
  });
});
