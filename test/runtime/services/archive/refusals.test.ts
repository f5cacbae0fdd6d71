// A selection that is empty or was refused never comes to mean "everything".
import { buildArchive } from 'esy-views/archive';
import { Archive } from 'esy-views/views';
import { beforeEach, describe, expect, test } from 'vitest';
import { continuity } from '../../../../runtime/services/archive/remote-run.js';
import { ESYCTL, esyctl } from '../../../support/commands.js';
import { codeOf } from '../../../support/nodes.js';
import { keepScratchInMemory, put } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

const REPLACE = restore({ replace: 'YES' });
const CLOSE = { function: 'CLOSE' };
const files = (...fileArray) => ({ function: 'FILES', fileArray });
const more = (...fileArray) => ({ function: 'FILESC', fileArray });
const except = (...exceptFileArray) => ({ function: 'FILESC', exceptFileArray });

/** Three files that have changed since they were saved. `restored` names those that have their old data again. */
async function changedSite() {
  const node = await site({ 'P.1': 'old', 'P.2': 'old', Q: 'old' });
  await node.run(save());
  put(node.folder, { 'P.1': 'new', 'P.2': 'new', Q: 'new' });
  return { ...node, restored: () => Object.keys(node.files()).filter((name) => node.files()[name] === 'old') };
}

beforeEach(keepScratchInMemory);

describe.each([[[]], [['']], [['  ', '']], ['']])('the list of names %j', (names) => {
  test.each([
    ['FILES', 'fileArray', 565],
    ['JOBVAR', 'jobVariableArray', 756],
  ])('%s with no name in its list is refused by the view and by the builder', async (name, property, code) => {
    const { client } = await site();
    const call = { function: name, [property]: names };
    await expect(client.process(Archive, call)).rejects.toMatchObject({
      code,
      message: expect.stringContaining('has no name in it'),
    });
    expect(() => buildArchive([call, save()])).toThrow(/has no name in it/);
  });
});

test('any other empty list counts as not given', () => {
  const { statements } = buildArchive([
    { function: 'FILES', fileArray: ['A', ''], exceptFileArray: [] },
    { function: 'FILESC', fileArray: [], exceptFileArray: ['B'] },
    { function: 'SAVE', passwordArray: [], volserArray: [''] },
    { function: 'INQUIRE', fileArray: [] },
  ]);
  expect(statements).toEqual(['FILES NAME=(A),EXCEPT=(B)', 'SAVE DIRECTORY=NONE,SAVE-ACL=NO', 'INQUIRE', 'END']);
});

test.each([
  ['an empty FILES', [files(), REPLACE], []],
  ['a FILES with a bad name', [files('P,1'), REPLACE], []],
  ['a FILES with a misspelt field', [{ function: 'FILES', fileAray: ['Q'] }, REPLACE], []],
  ['a FILES with a misspelt function', [{ function: 'FLIES', fileArray: ['Q'] }, REPLACE], []],
  ['a FILES for an unknown node', [{ ...files('Q'), node: 9 }, REPLACE], []],
  ['a bad JOBVAR', [{ function: 'JOBVAR', jobVariableArray: ['A,B'] }, REPLACE], []],
  ['a bad FILES and a blind retry of the action', [files('P,1'), REPLACE, REPLACE], []],
  ['a bad exception', [files('P.'), except('P,1'), REPLACE], []],
  ['a bad exception and more names', [files('P.'), except('P,1'), more('Q'), REPLACE], []],
  ['a bad exception and one for a later FILES', [files('P.'), except('P,1'), files('Q.'), except('Q.1'), REPLACE], []],
  ['a bad SAVE whose FILES would join the next', [files('Q'), save({ drives: 0 }), files('P.1'), REPLACE], []],
  ['a misspelt SAVE whose FILES would join the next', [files('Q'), { function: 'SAV' }, files('P.1'), REPLACE], []],
  ['a corrected FILES', [files('P,1'), files('P.1'), REPLACE], ['P.1']],
  ['a FILES corrected after the action was refused', [files(), REPLACE, files('Q'), REPLACE], ['Q']],
  ['a corrected exception', [files('P.'), except('P,1'), except('P.1'), REPLACE], ['P.2']],
  [
    'a corrected misspelt field',
    [files('Q'), { function: 'FILESC', fileAray: ['P.1'] }, more('P.1'), REPLACE],
    ['P.1', 'Q'],
  ],
  ['a corrected action', [files('Q'), restore({ replace: 'JA' }), REPLACE], ['Q']],
  ['a bad FILES beside a good one', [files('Q'), files('P,1'), REPLACE], ['Q']],
  ['bad further names', [files('Q'), more('P,1'), REPLACE], ['Q']],
  ['a bad FILES in the run before', [files('P,1'), CLOSE, REPLACE], ['P.1', 'P.2', 'Q']],
])('after %s, a restore takes no more than was asked for', async (_, calls, expected) => {
  const { client, restored } = await changedSite();
  // Nothing waits for an answer, as in a script that is piped in.
  await Promise.all([...calls, CLOSE].map((call) => codeOf(client.process(Archive, call))));
  expect(restored()).toEqual(expected);
});

test('a FILES that is refused for its options counts too, and the action says why it is refused', async () => {
  const { client } = await changedSite();
  expect(await codeOf(client.process(Archive, files('Q'), { select: ['nothing'] }))).toBe(750);
  await expect(client.process(Archive, REPLACE)).rejects.toThrow(/750 .*FILES of this run was refused.*Send it again/);
});

test.each([
  ['a misspelt field', '{"process":"ARCHIVE","using":{"function":"FILES","FILE-ARAY":["Q"]}}', []],
  ['a misspelt view', '{"process":"ARCHIV","using":{"function":"FILES","fileArray":["Q"]}}', []],
  ['broken JSON', '{"process":"ARCHIVE","using":{"function":"FILES","fileArray":["Q"}}', []],
  ['find for process', '{"find":"ARCHIVE","with":{"function":"FILES","fileArray":["Q"]}}', []],
  ['no text', '{"process":\0\0\0', []],
  ['the name of another view', '{"process":"ACCOUNTING","using":{"function":"FILES","FILE-ARRAY":["Q"]}}', []],
  ['two views', '{"process":"COMMON-DATA","find":"ARCHIVE","using":{"function":"FILES","fileArray":["Q"]}}', []],
  ['another view', '{"process":"COMMON-DATA","using":{"function":"MODIFY","dta":"FILES"}}', ['P.1', 'P.2', 'Q']],
])('after a refused line with %s, a piped script takes no more than was asked for', async (_, line, expected) => {
  const { flags, restored } = await changedSite();
  const rest = [REPLACE, CLOSE].map((using) => JSON.stringify({ process: 'ARCHIVE', using }));
  const { code } = await esyctl(['run', ...flags], { input: [line, ...rest].join('\n') });
  expect(code).toBe(1);
  expect(restored()).toEqual(expected);
});

test.each([
  ['broken JSON', '{"process":"ARCHIVE","using":{"function":"FILESC","exceptFileArray":["P.1"}}', []],
  ['a line that was cut short', '{"proc', []],
  ['a field in the wrong place', '{"process":"ARCHIVE","using":{"function":"FILESC"},"exceptFileArray":["P.1"]}', []],
  ['a FILESC sent to another view', '{"process":"ACCOUNTING","usng":{"exceptFileArray":["P.1"]}}', []],
  ['a wrong call of another view', '{"process":"COMMON-DATA","usng":{}}', ['P.1']],
])('after %s in an open selection, no later exception makes up for it', async (_, line, expected) => {
  const { flags, restored } = await changedSite();
  const [first, ...rest] = [files('P.'), except('P.2'), REPLACE, CLOSE].map((using) =>
    JSON.stringify({ process: 'ARCHIVE', using }),
  );
  await esyctl(['run', ...flags], { input: [first, line, ...rest].join('\n') });
  expect(restored()).toEqual(expected);
});

test('a line that cannot be read is also told to a node on another machine', async () => {
  const { home, flags, restored } = await changedSite();
  const command = [process.execPath, ESYCTL, 'node', '--os', 'BS2000', ...flags];
  put(home, { 'near/config.json': JSON.stringify({ nodes: [{ id: 1 }, { id: 2, os: 'BS2000', command }] }) });
  const rest = [REPLACE, CLOSE].map((call) => JSON.stringify({ process: 'ARCHIVE', using: { ...call, node: 2 } }));
  const { stdout } = await esyctl(['run', '--home', `${home}/near`], { input: ['{"proc', ...rest].join('\n') });
  expect(stdout).toContain('so RESTORE would take more than was asked for');
  expect(restored()).toEqual([]);
});

test('a far side hears of an unreadable line again after each FILESC, which release 0.2.0 takes for its correction', () => {
  const run = continuity.track({});
  run.begin(files('P.'));
  run.noteRefused(undefined);
  const calls = [except('P.2'), more('Q'), REPLACE, CLOSE];
  expect(calls.map((call) => run.begin(call).refused.includes(null))).toEqual([true, true, true, false]);
});
