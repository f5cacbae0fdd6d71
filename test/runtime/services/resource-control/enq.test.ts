import { ResourceControl } from 'esy-views/views';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { remote } from '../../../support/commands.js';
import { codeOf, newNode, isRemote, localTest, SERVICE_ENGINE } from '../../../support/nodes.js';
import { keepScratchInMemory } from '../../../support/scratch.js';

const RESOURCE = { qname: 'Q', rname: 'ABC', rnameLength: 3 };
const enq = (client, name, more = {}) =>
  codeOf(client.process(ResourceControl, { function: name, ...RESOURCE, ...more }));
const list = (client) => client.find(ResourceControl, { function: 'LIST' }).toArray();

/** The rules again, on a map from resource to its holders. */
function reference(resources, who, nodeId, { function: name, rname, rnameLength, scope = 'SYSTEM', control = 'E' }) {
  const key = [
    rname.padEnd(rnameLength).slice(0, rnameLength),
    scope === 'RESERVE' ? 'SYSTEMS' : scope,
    scope === 'SYSTEM' && nodeId,
  ].join();
  const holders = resources.get(key) ?? resources.set(key, new Map()).get(key);
  const others = [...holders].filter(([holder]) => holder !== who).map(([, mode]) => mode);
  if (name === 'DEQ') return holders.delete(who) || others.length === 0 ? 0 : 615;
  if (others.includes('E')) return 615;
  if (others.length > 0 && control === 'E') return 614;
  if (name === 'ENQ-USE' && holders.get(who) !== 'E') holders.set(who, control);
  return 0;
}

/** Through a remote node, each logon is a process of its own, and so shares no STEP. */
const STEP = isRemote ? [] : ['STEP'];

const step = fc.oneof(
  { weight: 1, arbitrary: fc.constantFrom('logoff', 'list') },
  {
    weight: 8,
    arbitrary: fc.record({
      function: fc.constantFrom('ENQ-USE', 'ENQ-USE', 'ENQ-TEST', 'DEQ'),
      rname: fc.constantFrom('ABC', 'ABCD', 'ABC', 'abc'),
      rnameLength: fc.constantFrom(3, 3, 3, 4),
      scope: fc.constantFrom(undefined, 'SYSTEM', 'SYSTEMS', 'RESERVE', ...STEP),
      control: fc.constantFrom(undefined, 'E', 'S', 'S'),
    }),
  },
);

beforeEach(keepScratchInMemory);

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  test('random calls from several clients agree with a reference model', async () => {
    const node = await newNode(engine);
    const nodeIds = [148, 148, 148, 7];
    const logon = (who) => node.logon({ jobName: `JOB${who}`, nodes: [{ id: nodeIds[who] }] });
    const seen = new Set();
    const run = async (steps) => {
      const resources = new Map();
      const clients = await Promise.all([0, 1, 2, 3].map(logon));
      try {
        for (const [who, what] of steps) {
          if (what === 'logoff') {
            await clients[who].logoff();
            clients[who] = await logon(who);
            for (const holders of resources.values()) holders.delete(who);
          } else if (what === 'list') {
            const wanted = [...resources.values()].flatMap((holders) =>
              [...holders].map(([holder, mode]) => `JOB${holder} ${mode} OWNS`),
            );
            expect(
              (await list(clients[who])).map((row) => `${row.jobName} ${row.control} ${row.status}`).sort(),
            ).toEqual(wanted.sort());
          } else {
            const code = reference(resources, who, nodeIds[who], what);
            expect(await enq(clients[who], what.function, what)).toBe(code);
            seen.add(code);
          }
        }
      } finally {
        await Promise.all(clients.map((client) => client.logoff()));
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.tuple(fc.nat(3), step), { minLength: 50, maxLength: 90 }), run), {
      numRuns: isRemote ? 2 : 20,
    });
    expect([...seen].sort()).toEqual([0, 614, 615]);
  });

  test('a request is checked in the order of its codes', async () => {
    const client = await (await newNode(engine)).logon();
    const cases = [
      [{}, 600],
      [{ function: 'DEQ' }, 610],
      [{ function: 'DEQ', qname: 'SYSDSN' }, 611],
      [{ function: 'DEQ', qname: 'Q', rnameLength: 0 }, 612],
      ...[undefined, 0, 251].map((rnameLength) => [{ function: 'DEQ', ...RESOURCE, rnameLength }, 613]),
      [{ function: 'ENQ-USE', ...RESOURCE, scope: 'RESPEND' }, 750],
      [{ function: 'ENQ-USE', ...RESOURCE, reserveUnit: '1A0' }, 750],
    ];
    for (const [request, code] of cases)
      expect(await codeOf(client.process(ResourceControl, request)), JSON.stringify(request)).toBe(code);
  });

  localTest('STEP is one process, and LIST tells processes and clients apart', async () => {
    const node = await newNode(engine);
    const [first, second] = [await node.logon({ jobName: 'FIRST' }), await node.logon({ jobName: 'SECOND' })];
    expect(await enq(first, 'ENQ-USE', { scope: 'STEP' })).toBe(0);
    expect(await enq(second, 'ENQ-USE', { scope: 'STEP' })).toBe(615);
    expect(await enq(second, 'ENQ-USE', { scope: 'RESERVE', reserveUnit: '1A0' })).toBe(0);
    const other = remote([...node.flags, '--job-name', 'OTHER']);
    const using = (scope) => ({ process: 'RESOURCE-CONTROL', using: { function: 'ENQ-USE', ...RESOURCE, scope } });
    expect((await other.call(using('STEP'))).errorCode).toBe(0);
    expect((await other.call(using('SYSTEMS'))).errorCode).toBe(615);
    expect((await list(first)).sort((a, b) => a.tcbAddress - b.tcbAddress)).toMatchObject([
      { jobName: 'FIRST', asid: 1, tcbAddress: 1, scope: 'STEP', control: 'E', ...RESOURCE },
      { jobName: 'SECOND', asid: 1, tcbAddress: 2, scope: 'RESERVE', reserveUnit: '1A0' },
      { jobName: 'OTHER', asid: 2, tcbAddress: 3, scope: 'STEP' },
    ]);
  });
});
