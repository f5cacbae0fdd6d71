import { once } from 'node:events';
import { CommonData } from 'esy-views/views';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { script, start } from '../../../support/commands.js';
import { codeOf, ENGINES, newNode, SERVICE_ENGINE } from '../../../support/nodes.js';
import { keepScratchInMemory } from '../../../support/scratch.js';

const call = (client, request) =>
  ['GET', 'LIST'].includes(request.function)
    ? client.find(CommonData, request).toArray()
    : client.process(CommonData, request);
const create = (client, more = {}) =>
  call(client, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 2, entryLength: 3, ...more });
const get = async (client, more = {}) =>
  (await call(client, { function: 'GET', dataId: 'BOX', ...more })).map(({ data }) => data);

/** The rules again, on plain arrays. Gives a code, or what the rows must hold. */
function reference(areas, pool, user, { function: name, dataId, ...request }) {
  const summary = (id, { entries, capacity }) => ({
    dataId: id,
    numberOfEntries: capacity,
    currentEntries: entries.length,
  });
  if (name === 'LIST') return [...areas].sort().map(([id, area]) => summary(id, area));
  const area = areas.get(dataId);
  if (name === 'CREATE') {
    const { numberOfEntries: capacity, entryLength: length, protect } = request;
    if (area) return 621;
    if ([...areas.values(), { capacity, length }].reduce((sum, it) => sum + it.capacity * it.length, 0) > pool)
      return 625;
    const created = { capacity, length, protect, user, entries: [] };
    areas.set(dataId, created);
    return summary(dataId, created);
  }
  if (!area) return 621;
  const forbidden = {
    DELETE: ['DELETE', 'CLOSE'],
    MODIFY: ['DELETE', 'CLOSE', 'MODIFY'],
    READ: ['DELETE', 'CLOSE', 'MODIFY', 'GET'],
  };
  if (user !== area.user && forbidden[area.protect]?.includes(name)) return 629;
  const { entries } = area;
  const { entryNumber, data, deleteEntry } = request;
  const exists = entries[entryNumber - 1] !== undefined;
  if (name === 'GET') {
    const rows = entries.map((text, index) => ({ entryNumber: index + 1, data: text }));
    if (entryNumber === undefined) return rows;
    return exists ? [rows[entryNumber - 1]] : 624;
  }
  if (name === 'DELETE') areas.delete(dataId);
  if (name === 'CLOSE') area.capacity = entries.length;
  if (name !== 'MODIFY') return summary(dataId, area);
  if (deleteEntry) {
    if (!exists) return 624;
    const [removed] = entries.splice(entryNumber - 1, 1);
    return { data: removed, ...summary(dataId, area) };
  }
  const number = entryNumber ?? entries.length + 1;
  if (!exists && (number !== entries.length + 1 || number > area.capacity)) return 624;
  if (!data) return 626;
  if ([...data].length > area.length) return 627;
  entries[number - 1] = data;
  return { entryNumber: number, ...summary(dataId, area) };
}

const dataId = fc.constantFrom('A', 'A', 'A', 'B*');
const entryNumber = fc.option(fc.integer({ min: 0, max: 5 }), { nil: undefined, freq: 3 });
const data = fc.string({ unit: fc.constantFrom('x', 'y', '😀', '\0', '\u0001', '0', "'", '?'), maxLength: 4 });
const of = (name, fields = {}) => fc.record({ function: fc.constant(name), ...fields });
const request = fc.oneof(
  {
    weight: 4,
    arbitrary: of('CREATE', {
      dataId,
      numberOfEntries: fc.integer({ min: 3, max: 9 }),
      entryLength: fc.integer({ min: 3, max: 4 }),
      protect: fc.constantFrom('', '', 'DELETE', 'MODIFY', 'READ'),
    }),
  },
  { weight: 14, arbitrary: of('MODIFY', { dataId, data }) },
  { weight: 4, arbitrary: of('MODIFY', { dataId, data, entryNumber }) },
  { weight: 6, arbitrary: of('MODIFY', { dataId, entryNumber, deleteEntry: fc.constant('YES') }) },
  { weight: 6, arbitrary: of('GET', { dataId, entryNumber }) },
  of('LIST'),
  of('CLOSE', { dataId }),
  of('DELETE', { dataId }),
);

beforeEach(keepScratchInMemory);

describe.each(ENGINES)('on %s', (engine) => {
  test('faults in a request have the codes of the page', async () => {
    const client = await (await newNode(engine)).logon();
    await create(client);
    const cases = [
      [{ function: 'NOPE' }, 600],
      [{ dataId: '' }, 621],
      [{ dataId: 'THIRTEEN-LONG' }, 621],
      ...[undefined, 0, -1, 1.5, 100000].map((numberOfEntries) => [{ numberOfEntries }, 622]),
      ...[undefined, 0, 251, 1000].map((entryLength) => [{ entryLength }, 623]),
      [{ protect: 'ALL' }, 750],
    ];
    for (const [fields, code] of cases)
      expect(await codeOf(create(client, { dataId: 'NEW', ...fields })), JSON.stringify(fields)).toBe(code);
    expect(await codeOf(call(client, { function: 'MODIFY', dataId: 'BOX', data: 'x'.repeat(251) }))).toBe(627);
    expect(await codeOf(get(client, { dataId: undefined }))).toBe(621);
    expect(await codeOf(get(client, { dataId: ['BOX'] }))).toBe(750);
    await expect(call(client, { function: 'MODIFY', dataId: 'BOX', data: 'x', entryNumber: 2 })).rejects.toThrow(
      'COMMON-DATA 624 ENTRY-NUMBER missing or invalid. Area BOX holds 0 entries, so the next is 1, not 2.',
    );
  });
});

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  test('random calls from several clients agree with a reference model', async () => {
    const node = await newNode(engine, { commonDataBytes: 48 });
    const users = ['ANNA', 'ANNA', 'BERT'];
    const clients = await Promise.all(
      users.map((user, index) => node.logon({ user, os: ['OS/390', 'VSE/ESA', 'BS2000/OSD'][index] })),
    );
    const seen = new Set();
    const run = async (steps) => {
      const areas = new Map();
      await call(clients[0], { function: 'LIST' });
      for (const table of ['esy_areas', 'esy_entries']) await node.sql(`DELETE FROM ${table}`);
      for (const [who, step] of steps) {
        const wanted = reference(areas, 48, users[who], step);
        if (typeof wanted === 'number') expect(await codeOf(call(clients[who], step))).toBe(wanted);
        else expect(await call(clients[who], step)).toMatchObject(wanted);
        seen.add(typeof wanted === 'number' ? wanted : 0);
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.tuple(fc.nat(2), request), { minLength: 40, maxLength: 80 }), run), {
      numRuns: 40,
    });
    expect([...seen].sort()).toEqual([0, 621, 624, 625, 626, 627, 629]);
  });

  test('GET and LIST take criteria and limits', async () => {
    const client = await (await newNode(engine)).logon();
    await create(client, { numberOfEntries: 9, protect: 'READ' });
    await create(client, { dataId: 'OTHER' });
    await Promise.all(
      ['a', 'b', 'ab', 'c'].map((text) => call(client, { function: 'MODIFY', dataId: 'BOX', data: text })),
    );
    expect(await get(client, { entryNumber: { gt: 2 } })).toEqual(['ab', 'c']);
    expect(await client.find(CommonData, { function: 'GET', dataId: 'BOX', data: '*b' }).first()).toMatchObject({
      entryNumber: 2,
      currentEntries: 4,
    });
    expect(await client.find(CommonData, { function: 'GET', dataId: 'BOX' }, { limit: 3 }).toArray()).toHaveLength(3);
    expect(await call(client, { function: 'LIST', dataId: 'B*' })).toMatchObject([
      { dataId: 'BOX', protect: 'READ', function: 'LIST' },
    ]);
  });

  test('a pool of 0 turns the view off', async () => {
    await expect(
      call(await (await newNode(engine)).logon({ commonDataBytes: 0 }), { function: 'LIST' }),
    ).rejects.toThrow(/625 .*turned off/);
  });

  test('clients that create at once cannot overdraw the pool', async () => {
    const node = await newNode(engine, { commonDataBytes: 18 });
    const codes = await Promise.all(
      [...'ABCDEFGH'].map(async (id) => codeOf(create(await node.logon(), { dataId: id }))),
    );
    expect(codes.sort()).toEqual([0, 0, 0, 625, 625, 625, 625, 625]);
  });

  test('eight processes append at once, three are killed, and every acknowledged entry is there once', async () => {
    const node = await newNode(engine);
    const client = await node.logon();
    await create(client, { numberOfEntries: 9999, entryLength: 20 });
    const source = `import { writeSync } from 'node:fs';
      import { logon } from 'esy-views';
      import { CommonData } from 'esy-views/views';
      const client = await logon();
      await client.find(CommonData, { function: 'LIST' }).first();
      process.send('ready');
      await new Promise((resolve) => process.once('message', resolve));
      process.disconnect();
      for (let i = 0; i < process.argv[1]; i++) {
        const { entryNumber, data } = await client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data: process.pid + '/' + i });
        writeSync(1, entryNumber + ' ' + data + '\\n');
      }`;
    const children = Array.from({ length: 8 }, (_, index) =>
      start(process.execPath, [...script(source), index < 3 ? '2500' : '200'], {
        env: node.env,
        stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
      }),
    );
    await Promise.all(children.map((child) => once(child, 'message')));
    const outputs = children.map(async (child, index) => {
      const closed = once(child, 'exit');
      child.send('go');
      let text = '';
      const isToBeKilled = index < 3;
      for await (const chunk of child.stdout) {
        text += chunk;
        if (isToBeKilled && text.length > 500 * (index + 1)) child.kill('SIGKILL');
      }
      expect(await closed).toEqual(isToBeKilled ? [null, 'SIGKILL'] : [0, null]);
      return text.split('\n').slice(0, -1);
    });
    const acknowledged = (await Promise.all(outputs)).flat();
    const rows = await call(client, { function: 'GET', dataId: 'BOX' });
    expect(rows.map((row) => row.entryNumber)).toEqual(
      Array.from({ length: rows[0].currentEntries }, (_, index) => index + 1),
    );
    expect(new Set(rows.map((row) => row.data)).size).toBe(rows.length);
    const stored = new Set(rows.map((row) => `${row.entryNumber} ${row.data}`));
    expect(acknowledged.filter((line) => !stored.has(line))).toEqual([]);
    expect(rows.length - acknowledged.length).toBeLessThanOrEqual(3);
  });
});
