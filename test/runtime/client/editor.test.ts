import { expect, test } from 'vitest';
import { editor } from '../../support/compiler.js';

const PRELUDE = `import { logon, serve } from 'esy-views';
  import { ActiveJobs, CommonData } from 'esy-views/views';
  const client = await logon();
`;

const { hoverDocs, completionDocs, completions } = editor();

test.for([
  [
    `client.process(CommonData, { function: 'CREATE', dataId: 'A', numberOfEntries: 1, ‸entryLength: 1 })`,
    'ENTRY-LENGTH',
  ],
  [`client.process(CommonData, { function: 'CREATE', ‸entryLength: 1 })`, 'ENTRY-LENGTH'],
  [`client.process(CommonData, { function: 'DELETE', ‸dataId: 'A' })`, 'DATA-ID'],
  [`client.find(CommonData, { function: 'GET', dataId: 'A', ‸entryNumber: 1 })`, 'ENTRY-NUMBER'],
  [`client.find(CommonData, { function: 'LIST', ‸dataId: 'A' }, { limit: 1 })`, 'DATA-ID'],
  [`client.find(ActiveJobs, { ‸jobName: 'A' })`, 'JOB-NAME'],
  [`(await client.find(ActiveJobs, {}, { select: ['jobName'] }).first())?.‸jobName`, 'JOB-NAME'],
  [`serve(CommonData, { process: (request) => ({ dataId: request.‸dataId }) })`, 'DATA-ID'],
])('hovering in %s shows the docs of %s', ([code, field]) => {
  expect(hoverDocs(PRELUDE + code)).toContain(`${field} (`);
});

test.for([
  [`client.process(CommonData, { function: 'CREATE', ‸ })`, 'entryLength', 'How many characters an entry may have.'],
  [`client.find(CommonData, { function: 'GET', ‸ })`, 'entryNumber', 'Which entry is meant'],
  [`serve(CommonData, { find: () => [{ ‸ }] })`, 'data', 'What the entry holds.'],
  [`serve(CommonData, { find: () => [{ dat‸ }] })`, 'data', 'What the entry holds.'],
  [`serve(CommonData, { async process(request) { return { dat‸ }; } })`, 'data', 'What the entry holds.'],
  [`serve(CommonData, { async *find(request) { yield { dat‸ }; } })`, 'data', 'What the entry holds.'],
])('completing %s offers %s with its docs', ([code, property, docs]) => {
  expect(completionDocs(PRELUDE + code, property)).toContain(docs);
});

test('completing a request offers only the fields of its function', () => {
  const offered = completions(`${PRELUDE}client.process(CommonData, { function: 'DELETE', ‸ })`);
  expect(offered.sort()).toEqual(['dataId', 'node', 'nodeName']);
});
