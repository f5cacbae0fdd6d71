import { expect, test } from 'vitest';
import { entry, page, readPage } from '../../../support/pages.js';

const FUNCTIONS = entry('FUNCTION', 'A8', 'Possible values:\n\n- START\n- STOP\n- LIST');
const is = (...values) => ({ field: 'FUNCTION', values });
const conditional = { proviso: expect.any(String) };

/** Reads the field QUEUE twice: with `text` in its remarks, and with `text` in its description. */
async function readAsRemarkAndDescription(text) {
  const inRemarks = page({ fields: ['FUNCTION|A8||D|', `QUEUE|A8||D|${text}`], rest: FUNCTIONS });
  const inDescription = page({
    fields: ['FUNCTION|A8||D|', 'QUEUE|A8||D|'],
    rest: FUNCTIONS + entry('QUEUE', 'A8', `A name. ${text}`),
  });
  return Promise.all([inRemarks, inDescription].map(async (it) => (await readPage(it)).field('QUEUE')));
}

test.each([
  ['Required', [{}]],
  ['Required field.', [{}]],
  ['Mandatory.', [{}]],
  ['This field is required.', [{}]],
  ['QUEUE must be specified.', [{}]],
  ['Required for all functions.', [{}]],
  ['Required input field in the function START.', [{ when: is('START') }]],
  ['Required for functions START, STOP and LIST.', [{ when: is('START', 'STOP', 'LIST') }]],
  ["Required when FUNCTION='START' or 'STOP'.", [{ when: is('START', 'STOP') }]],
  ['For function STOP, this field is required.', [{ when: is('STOP') }]],
  ['Required for the START function.', [{ when: is('START') }]],
  ['Required in all functions except LIST.', [{ when: { ...is('LIST'), except: true } }]],
  ["Required unless MODE = 'ALL'.", [{ when: { field: 'MODE', values: ['ALL'], except: true } }]],
  ['Required for z/OS.', [{ systems: ['OS/390'] }]],
  ['BS2000: Required.', [{ systems: ['BS2000/OSD'] }]],
  ['Required on z/OS for function STOP.', [{ when: is('STOP'), systems: ['OS/390'] }]],
  ['Required (z/OS only).', [{ systems: ['OS/390'] }]],
  ['Required except in z/OS.', [{ systems: ['BS2000/OSD'] }]],
  ['Required for FUNCTION=START and FUNCTION=STOP.', [{ when: is('START', 'STOP') }]],
  ['Required for START and STOP.', [{ when: is('START', 'STOP') }]],
  ['Required for RACF.', [conditional]],
  ['Required if the printer is remote.', [conditional]],
  ['Required if FORM is not given.', [conditional]],
  ["Required for function STOP and FORCE='YES'.", [{ when: is('STOP'), ...conditional }]],
  ['Not required.', []],
  ['Names the queue for which a report is required.', []],
  ['Conversion required to print.', []],
])('the sentence %j gives the requirements %j', async (text, required) => {
  for (const field of await readAsRemarkAndDescription(text)) expect(field.required).toEqual(required);
});

test.each([
  ['Relevant for function START.', [is('START')]],
  ['Relevant for the functions START and STOP.', [is('START', 'STOP')]],
  ['Relevant when FUNCTION=LIST.', [is('LIST')]],
  ['Only used in function STOP.', [is('STOP')]],
  ['Not relevant for function LIST.', [{ ...is('LIST'), except: true }]],
  ['Relevant with KIND=JOB', [{ field: 'KIND', values: ['JOB'] }]],
  ['Relevant for FUNCTION=START or FUNCTION=STOP.', [is('START', 'STOP')]],
  ['Relevant for functions START (input) and LIST (output).', [is('START', 'LIST')]],
  ['Relevant with FUNCTION=START. In BS2000, also for FUNCTION=STOP.', [is('START'), is('STOP')]],
  ['Also shown with FUNCTION=STOP.', []],
  ['Relevant for START, LIST.', [is('START', 'LIST')]],
  ['Function LIST shows it.', []],
])('the sentence %j gives the relevance %j', async (text, relevant) => {
  for (const field of await readAsRemarkAndDescription(text)) expect(field.relevant).toEqual(relevant);
});

test.each([
  ['Default is NONE.', 'NONE'],
  ["Default: 'A B'", 'A B'],
  ['The default value is 10.', '10'],
  ['Default is blank.', ''],
  ['The default is site-dependent.', undefined],
  ['Default is taken from the job.', undefined],
])('the sentence %j gives the default %j', async (text, value) => {
  for (const field of await readAsRemarkAndDescription(text)) expect(field.default).toBe(value);
});

test("a remark in one system's table holds for that system alone", async () => {
  const table = (system, remarks) =>
    `Additional Fields Supported for ${system}\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nFORM|A4||D|${remarks}\n\n`;
  const { field } = await readPage(page({ rest: table('OS/390', 'Required.') + table('BS2000/OSD', '') }));
  expect(field('FORM')).toMatchObject({ systems: ['OS/390', 'BS2000/OSD'], required: [{ systems: ['OS/390'] }] });
});

test("a field that one system's table leaves free is tied to no function", async () => {
  const table = (system, remarks) =>
    `For ${system} only:\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nFORM|A4||D|${remarks}\n\n`;
  const { field } = await readPage(page({ rest: table('z/OS', 'Relevant for function START.') + table('BS2000', '') }));
  expect(field('FORM').relevant).toEqual([]);
});

test('a label on a line of its own holds for the paragraph under it', async () => {
  const { field } = await readPage(
    page({ rest: entry('QUEUE', 'A8', 'For z/OS:\n\nRequired.\n\nFor BS2000:\n\nOptional.') }),
  );
  expect(field('QUEUE').required).toEqual([{ systems: ['OS/390'] }]);
});
