import { logon, serve } from 'esy-views';
import { ActiveJobs } from 'esy-views/views';
import { expect, test } from 'vitest';
import { importPages, page } from '../../support/pages.js';

const JOBS = [
  { jobName: 'NODE', cpuUsed: 1.5, type: 'JOB', quiesce: 'YES' },
  { jobName: 'NODE2  ', cpuUsed: 20, type: 'STC' },
  { jobName: 'A*', cpuUsed: 300, type: 'TSU' },
  { jobName: 'A.B', type: 'TSU' },
  {},
];
const serving = (find) => logon({ services: [serve(ActiveJobs, { find })] });

test.each([
  [{}, {}, ['NODE', 'NODE2', 'A*', 'A.B', '']],
  [{ jobName: 'NODE  ' }, {}, ['NODE']],
  [{ jobName: 'NODE*' }, {}, ['NODE', 'NODE2']],
  [{ jobName: '*O*E' }, {}, ['NODE']],
  [{ jobName: 'NO*ODE' }, {}, []],
  [{ jobName: 'A*' }, {}, ['A*', 'A.B']],
  [{ jobName: { eq: 'A*' } }, {}, ['A*']],
  [{ jobName: '' }, {}, ['']],
  [{ jobName: undefined, type: ['JOB', 'S*'] }, {}, ['NODE', 'NODE2']],
  [{ jobName: [] }, {}, []],
  [{ cpuUsed: { gt: 1.5, le: 300, ne: 20 } }, {}, ['A*']],
  [{ cpuUsed: { lt: 1e12, ge: 20, eq: undefined } }, {}, ['NODE2', 'A*']],
  [{ cpuUsed: 0 }, {}, ['A.B', '']],
  [{ jobName: { ge: 'B' } }, {}, ['NODE', 'NODE2']],
  [{}, { where: { quiesce: 'YES' } }, ['NODE']],
  [{ type: 'TSU' }, { where: { cpuUsed: 0 } }, ['A.B']],
  [{ type: 'TSU' }, { limit: 1 }, ['A*']],
  [{}, { limit: 0 }, []],
])('the criteria %j with the options %j find %j', async (request, options, names) => {
  const client = await serving(() => JOBS);
  const rows = await client.find(ActiveJobs, request, { ...options, select: ['jobName'] }).toArray();
  expect(rows).toEqual(names.map((jobName) => ({ jobName })));
});

test('criteria work on long decimals, bytes, dates and multiple fields', async () => {
  const { Printer } = (
    await importPages([
      page({ fields: ['BIG|N20||D|', 'RAW|B8||D|', 'DAY|D||D|', 'TAGS|A4|M/3|D|', 'CONSTRUCTOR|A4||D|'] }),
    ])
  ).exports;
  const rows = [
    { big: '9', raw: Uint8Array.of(1), day: '2024-01-31', tags: ['X', 'Y'] },
    { big: '10000000000000000001', raw: Uint8Array.of(1, 0), day: '2024-02-01' },
  ];
  const client = await logon({ services: [serve(Printer, { find: () => rows })] });
  const found = async (request) => (await client.find(Printer, request).toArray()).map(({ day }) => day);
  expect(await found({ big: { gt: '10000000000000000000' } })).toEqual(['2024-02-01']);
  expect(await found({ raw: Uint8Array.of(1) })).toEqual(['2024-01-31']);
  expect(await found({ raw: { gt: Uint8Array.of(1) } })).toEqual(['2024-02-01']);
  expect(await found({ day: '2024-02-*', constructor: '' })).toEqual(['2024-02-01']);
  expect(await found({ tags: 'Y' })).toEqual(['2024-01-31']);
});

test('a service can take criteria over, and learns what is still needed', async () => {
  const client = await serving((request, search) => {
    expect(request).toEqual({ cpuUsed: { gt: 1 }, jobName: 'NODE2' });
    expect(search.needed()).toEqual(['type', 'cpuUsed', 'jobName']);
    expect(search.limit()).toBe(Infinity);
    expect(search.only('jobName')).toBe('NODE2');

    const passes = search.take('cpuUsed');
    expect(passes(1)).toBe(false);
    expect(passes(2)).toBe(true);
    expect(passes(100)).toBe(false);
    expect(search.input('jobName')).toBe('NODE2');

    expect(search.needed()).toEqual(['type']);
    expect(search.limit()).toBe(3);
    return [{ type: 'JOB' }];
  });
  const rows = client.find(
    ActiveJobs,
    { cpuUsed: { gt: 1 }, jobName: 'NODE2' },
    { where: { cpuUsed: { lt: 100 } }, select: ['type'], limit: 3 },
  );
  expect(await rows.toArray()).toEqual([{ type: 'JOB' }]);
});

test('batches arrive as they were delivered, and rows may also come singly', async () => {
  const client = await serving(async function* () {
    yield* [JOBS.slice(0, 2), [], JOBS[2]];
  });
  const sizes = [];
  for await (const batch of client.find(ActiveJobs).batches()) sizes.push(batch.length);
  expect(sizes).toEqual([2, 1]);
});

test.each([
  [
    'break',
    async (client) => {
      for await (const row of client.find(ActiveJobs)) if (row) break;
    },
  ],
  ['first', (client) => client.find(ActiveJobs).first()],
  ['a limit', (client) => client.find(ActiveJobs, {}, { limit: 7 }).toArray()],
  [
    'logoff',
    async (client) => {
      const batches = client.find(ActiveJobs).batches()[Symbol.asyncIterator]();
      await batches.next();
      await client.logoff();
      await expect(batches.next()).rejects.toThrow('logged off');
    },
  ],
])('%s releases what an endless search held', async (_, leave) => {
  let released = 0;
  const client = await serving(function* () {
    try {
      for (;;) yield JOBS;
    } finally {
      released++;
    }
  });
  await leave(client);
  expect(released).toBe(1);
});

test('a failure after some rows arrives after them', async () => {
  const client = await serving(function* (_, search) {
    yield [JOBS[0]];
    search.fail(830, 'It fell over.');
  });
  expect(await client.find(ActiveJobs, {}, { select: ['jobName'], errors: 'fields' }).toArray()).toEqual([
    { jobName: 'NODE', errorCode: 0, errorText: '' },
    { jobName: '', errorCode: 830, errorText: 'JES interface is not active.' },
  ]);
});

test('the rows before one that does not fit are delivered', async () => {
  const client = await serving(() => [{ jobName: 'A' }, { jobName: 'MUCH-TOO-LONG' }]);
  expect(await client.find(ActiveJobs, {}, { errors: 'fields' }).toArray()).toMatchObject([
    { jobName: 'A' },
    { errorCode: 799 },
  ]);
});

test('logoff does not wait for ever on a service that never answers', async () => {
  let started;
  const client = await serving(() => new Promise(() => started()));
  await new Promise((resolve) => {
    started = resolve;
    void client.find(ActiveJobs).first();
  });
  await expect(client.logoff()).resolves.toBeUndefined();
});
