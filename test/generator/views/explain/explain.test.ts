import { expect, test } from 'vitest';
import { esygen } from '../../../support/esygen.js';
import { ddm, ddmLine } from '../../../support/ddms.js';
import { page } from '../../../support/pages.js';
import { scratch } from '../../../support/scratch.js';
import { FUNCTIONS } from '../../../support/sentences.js';

const FIELDS = [
  'FUNCTION|A8||D|Required.',
  'QUEUE-NAME|A8||D|A name. Relevant for function START. Required if the printer is remote.',
  'STATE|A4|||Requird.',
];
const PAGE = page({ statement: 'PROCESS', fields: FIELDS, rest: FUNCTIONS });
const errata = (...entries) =>
  JSON.stringify({ errata: entries.map((it) => ({ view: 'PRINTER', reason: 'So it is.', ...it })) });

const explain = (args, files = {}) =>
  esygen(['explain', ...args], { cwd: scratch({ 'spec/printer.md': PAGE, ...files }) });

test('explain shows each sentence of a field with its place, what it became, and which calls take the field', async () => {
  const { stdout, code } = await explain(['printer', 'queueName']);
  expect(code).toBe(0);
  expect(stdout).toMatchInlineSnapshot(`
    "QUEUE-NAME (queueName)
      spec/printer.md:12  (its row)
        -> A8, a descriptor
      spec/printer.md:12  A name.
        -> prose
      spec/printer.md:12  Relevant for function START.
        -> rule: relevant when FUNCTION is START
      spec/printer.md:12  Required if the printer is remote.
        -> proviso: required, on a condition that only a service can judge
      Result: A8, a descriptor.
        PROCESS takes it only with START, and does not require it.
    "
  `);
});

test('explain names the erratum that changed a sentence', async () => {
  const { stdout } = await explain(['PRINTER', 'QUEUE-NAME'], {
    'spec/errata.json': errata({ field: 'QUEUE-NAME', functions: [] }),
  });
  expect(stdout).toMatch(/relevant when FUNCTION is START\n +-> changed by the erratum at spec\/errata.json:1\n/);
});

test('explain says why no call takes a field', async () => {
  expect((await explain(['PRINTER', 'STATE'])).stdout).toContain(
    'PROCESS does not take it, because it is no descriptor.',
  );
});

test('explain shows the warning about a sentence that was not understood', async () => {
  const { stdout, stderr } = await explain(['PRINTER', 'STATE']);
  expect(stdout).toContain('it looks like a rule but is not understood');
  expect(stderr).toContain('Did you mean "required"');
});

test('explain with no field shows them all', async () => {
  const headings = (await explain(['PRINTER'])).stdout.match(/^\S+/gm);
  expect(headings).toEqual(['PRINTER', 'FUNCTION', 'QUEUE-NAME', 'STATE']);
});

test('explain follows a field through its renaming', async () => {
  const { stdout } = await explain(['PRINTER', 'SPOOL'], {
    'spec/errata.json': errata({ field: 'QUEUE-NAME', rename: 'SPOOL' }),
  });
  expect(stdout).toContain('Relevant for function START.');
});

test('explain shows what a DDM changed', async () => {
  const { stdout } = await explain(['PRINTER', 'STATE'], { 'spec/p.nsd': ddm([ddmLine('STATE', 'A', '9')]) });
  expect(stdout).toContain('STATE is A9 here but A4 on its page');
});

test('explain takes the pages from the settings', async () => {
  const files = { 'esygen.config.json': '{ "pages": "views" }', 'views/other.md': page({ name: 'OTHER' }) };
  expect((await explain(['OTHER'], files)).stdout).toContain('views/other.md:1');
});

test.each([
  [['PRINTR'], 'There is no view "PRINTR". Did you mean PRINTER?'],
  [['PRINTER', 'X'], 'PRINTER has no field "X". Choose from FUNCTION, QUEUE-NAME and STATE.'],
])('explain %j fails, and names what there is', async (args, message) => {
  expect(await explain(args)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
});

test('explain calls only that a rule which is enforced', async () => {
  const fields = [
    'FUNCTION|A8||D|Required.',
    'MODE|A3||D|Possible values are R, W or X.',
    'FORM|A8||D|Relevant with MODE=R.',
    'TRAY|A8||D|Required if MODE=W, default is TOP.',
    'QUEUE|A8||D|Relevant for function START. Relevant with MODE=R.',
  ];
  const { stdout } = await explain(['PRINTER'], { 'spec/printer.md': page({ fields, rest: FUNCTIONS }) });
  expect(stdout.match(/(?<=-> )(?:rule|proviso).*/g)).toMatchInlineSnapshot(`
    [
      "rule: required",
      "rule: announces values",
      "rule: the values are START, STOP and LIST",
      "proviso: the values are R, W and X; not enforced, because the list is open",
      "proviso: relevant when MODE is R; not enforced, because a condition on MODE is left to the service",
      "proviso: required when MODE is W; not enforced, because a condition on MODE is left to the service; rule: the default is TOP",
      "proviso: relevant when FUNCTION is START; not enforced, because another sentence adds cases that are left to the service",
      "proviso: relevant when MODE is R; not enforced, because a condition on MODE is left to the service",
    ]
  `);
});
