// Volumes have no owners, so what one user saves there must neither harm nor expose the files of another.
import { chmodSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { listCatalog, lookupCatalog } from 'esy-views';
import { CatalogUpdate } from 'esy-views/views';
import fc from 'fast-check';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { pathsWithAcl } from '../../../../runtime/files/acl.js';
import { skipSearchForAcls } from '../../../support/faults.js';
import { codeOf, localTest } from '../../../support/nodes.js';
import { keepScratchInMemory, put } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

beforeEach(keepScratchInMemory);
beforeEach(skipSearchForAcls);

const SHARED = { share: 'YES' };
const REPLACE = { replace: 'YES' };
const NEW = { directory: 'DIR', newDirectory: 'YES' };
const exportTo = (fields) => save({ function: 'EXPORT', ...fields });
const importFrom = (fields) => restore({ function: 'IMPORT', ...fields });
const jobVariables = (...jobVariableArray) => ({ function: 'JOBVAR', jobVariableArray });
const messageOf = (promise) =>
  promise.then(
    () => '',
    (error) => error.message,
  );

/** ANNA, BOB and CARL each have a file NOTES that holds their name. */
async function users(annasFiles = {}) {
  const it = await site({ NOTES: 'anna', ...annasFiles });
  put(it.home, { 'pubsets/A/BOB/NOTES': 'bob', 'pubsets/A/CARL/NOTES': 'carl' });
  return {
    ...it,
    anna: it.run,
    bob: await it.runAs('BOB'),
    carl: await it.runAs('CARL'),
    tsos: await it.runAs('TSOS'),
    filesOf: (user, shelf = 'pubsets') => it.files(join(it.home, shelf, 'A', user)),
    entry: (name) => lookupCatalog(it.client, name),
  };
}

describe('copies of several owners for one name', () => {
  test.each(['anna bob anna', 'anna bob', 'bob anna tsos'])('her own export wins after those of %s', async (order) => {
    const it = await users();
    put(it.home, { 'pubsets/A/TSOS/NOTES': 'tsos' });
    for (const user of order.split(' ')) await it[user](['NOTES'], exportTo(SHARED));
    put(it.folder, { NOTES: 'spoilt' });
    await it.anna(importFrom(REPLACE));
    expect(it.files()).toEqual({ NOTES: 'anna' });
  });

  test('between two colleagues an import asks for a version, and keeps the protection of what it replaces', async () => {
    const { anna, bob, carl, files, logon, entry } = await users();
    await (await logon({ user: 'BOB' })).process(CatalogUpdate, { dsname: 'NOTES', ...SHARED });
    const saveId = await bob(exportTo(SHARED));
    await carl(exportTo(SHARED));
    await expect(anna(importFrom(REPLACE))).rejects.toThrow(/853 .*of BOB and .*of CARL.*SAVE-ID.*Nothing was changed/);
    await anna(importFrom({ ...REPLACE, saveId }));
    expect(files()).toEqual({ NOTES: 'bob' });
    expect(await entry('NOTES')).toMatchObject({ share: 'NO' });
  });

  test("another's version gets in the way of neither LIST, CONTINUE nor RESTORE", async () => {
    const { anna, bob, folder, files, log } = await users();
    const id = await anna(save());
    await bob(save());
    await bob(save(SHARED));
    await anna({ function: 'LIST', volserArray: ['T1'] });
    expect(log.at(-1)).toMatch(/by BOB on volume T1:$/);
    expect(await anna({ function: 'SAVE', continueVolserArray: ['T1'] })).toBe(id);
    await bob(save(SHARED));
    rmSync(folder, { recursive: true });
    await anna(restore());
    expect(files()).toEqual({ NOTES: 'anna' });
  });
});

describe('what a colleague saved of her file', () => {
  test.each([{ catOnly: 'YES' }, { catOnly: 'YES', ...SHARED }, SHARED])(
    'is not preferred to her own version, with %j',
    async (fields) => {
      const { anna, bob, tsos, protect, folder, files, entry } = await users();
      await anna(save());
      put(folder, { NOTES: 'public' });
      await protect('NOTES', SHARED);
      await bob(['$ANNA.NOTES'], save(fields));
      await protect('NOTES', { share: 'NO' });
      for (const run of [anna, tsos]) {
        await run(restore(REPLACE));
        expect(files()).toEqual({ NOTES: 'anna' });
        expect(await entry('NOTES')).toMatchObject({ share: 'NO' });
      }
    },
  );

  test('gives her the data if she has no version, and never the protection', async () => {
    const { anna, bob, protect, folder, files, entry } = await users();
    await protect('NOTES', SHARED);
    await bob(['$ANNA.NOTES'], save(SHARED));
    await bob(['$ANNA.NOTES'], save({ ...SHARED, catOnly: 'YES', volserArray: ['T2'] }));
    await protect('NOTES', { share: 'NO', backupType: 'B' });
    put(folder, { NOTES: 'spoilt' });
    chmodSync(join(folder, 'NOTES'), 0o600);
    await expect(anna(restore({ ...REPLACE, volserArray: ['T2'] }))).rejects.toThrow(/734 .*entry was saved, by BOB/);
    await anna(restore(REPLACE));
    expect(files()).toEqual({ NOTES: 'anna' });
    expect(await entry('NOTES')).toMatchObject({ share: 'NO', backupType: 'B' });
    expect(statSync(join(folder, 'NOTES')).mode & 0o777).toBe(0o600);
    await anna(save({ erase: 'YES', volserArray: ['T3'] }));
    await anna(restore());
    expect(await entry('NOTES')).toMatchObject({ share: 'NO', size: 4 });
  });
});

test('a version that gives only attributes is checked and named', async () => {
  const { anna, log } = await users();
  const data = await anna(save());
  const entry = await anna(save({ catOnly: 'YES', savePassword: 'PW' }));
  expect(await codeOf(anna(restore(REPLACE)))).toBe(531);
  await anna(restore({ ...REPLACE, savePassword: 'PW' }));
  expect(log.at(-1)).toContain(`restored from ${data}, with the attributes from ${entry}`);
});

test('STATE goes by the last version that the caller may read, and names it', async () => {
  const { anna, tsos, log } = await users();
  const id = await tsos(save({ ...NEW, ...SHARED }));
  await tsos(['$BOB.'], save({ directory: 'DIR' }));
  await anna(restore({ ...REPLACE, directory: '$TSOS.DIR', fromOption: 'LATEST,STATE' }));
  expect(log).toContain(`ARCHIVE: The state is that of ${id}.`);
});

test('an incremental save does not count on a version that is closed to its user', async () => {
  const { anna, tsos, files } = await users();
  await tsos(['$ANNA.'], save({ ...NEW, directory: '$ANNA.DIR' }));
  await anna(save({ directory: 'DIR', erase: 'ALLCNS' }));
  await anna(restore({ directory: 'DIR' }));
  expect(files()).toEqual({ NOTES: 'anna' });
});

test.each([
  ['SAVE', save, restore],
  ['EXPORT', exportTo, importFrom],
])("a copy in TSOS's shared %s is guarded as its file was", async (_, write, read) => {
  const { anna, bob, tsos, protect, home, folder, files, filesOf } = await users({ LOCKED: 'locked' });
  put(home, { 'job-variables/A/ANNA/JV': 'value' });
  await protect('LOCKED', { ...SHARED, readPassword: 'PW' });
  await tsos(write({ ...SHARED, passwordArray: ['PW'] }));
  // A later entry that is open does not open the earlier data.
  await protect('NOTES', SHARED);
  await protect('LOCKED', { password: 'PW', readPassword: '*NONE' });
  await tsos(['$ANNA.LOCKED'], write({ ...SHARED, catOnly: 'YES' }));

  expect(await codeOf(bob(['$ANNA.NOTES', 'RENAME=X'], read()))).toBe(530);
  expect(await codeOf(bob(jobVariables('$ANNA.JV', 'RENAME=X'), read()))).toBe(530);
  expect(await codeOf(bob(['$ANNA.LOCKED', 'RENAME=X'], read()))).toBe(531);
  expect(await codeOf(bob(['$ANNA.', 'RENAME=X.'], read()))).toBe(734);
  await bob(['$ANNA.', 'RENAME=X.'], read({ passwordArray: ['PW'] }));
  expect(filesOf('BOB')).toEqual({ NOTES: 'bob', 'X.LOCKED': 'locked' });
  rmSync(folder, { recursive: true });
  await anna(['$ANNA.'], read());
  expect(files()).toEqual({ NOTES: 'anna', LOCKED: 'locked' });
});

test('no message names what the caller may not list', async () => {
  const { anna, bob, tsos, protect, home, log, logon } = await users({ HIDDEN: '', 'G(*0077)': '', lower: '' });
  put(home, { 'job-variables/A/ANNA/HIDDEN': '' });
  await protect('NOTES', SHARED);
  await protect('HIDDEN', { auditType: 'ALL' });
  await tsos(save({ ...NEW, ...SHARED }));
  await anna(save({ volserArray: ['T2'] }));
  const queued = await bob(['$ANNA.'], save({ now: 'NO', volserArray: ['T3'] }));
  log.splice(0);
  const told = [await messageOf((await logon({ user: 'BOB' })).process(CatalogUpdate, { dsname: '$ANNA.G(+0)' }))];
  for (const calls of [
    [['$ANNA.'], jobVariables('$ANNA.'), save({ volserArray: ['T3'] })],
    [['$ANNA.G(+0)'], save()],
    [['$ANNA.G'], save()],
    [['$ANNA.'], restore()],
    [['$ANNA.'], restore({ volserArray: ['T2'] })],
    [jobVariables('$ANNA.'), restore()],
    [{ function: 'LIST', volserArray: ['T1'] }],
    [{ function: 'INQUIRE', directory: '$TSOS.DIR' }],
    [{ function: 'PROCESS', saveId: queued }],
  ])
    told.push(await messageOf(bob(...calls)));
  expect([...told, ...log].join('\n')).not.toMatch(/HIDDEN|0077|no BS2000 names/);
  expect(log).toContain('ARCHIVE: :A:$ANNA.NOTES saved.');

  const answer = async (name) => (await messageOf(bob([`$ANNA.${name}`], save()))).replace(name, '');
  expect(await answer('HIDDEN')).toBe(await answer('ABSENT'));
  expect(log.join()).not.toContain('HIDDEN');
});

localTest.each([{ share: 'NO' }, { readPassword: 'PW' }])('%j during a save closes the copy', async (protection) => {
  const { bob, tsos, protect, folder, filesOf } = await users();
  await protect('NOTES', SHARED);
  // The search for ACLs comes between the selection and the copying.
  vi.mocked(pathsWithAcl).mockImplementationOnce(async () => {
    await protect('NOTES', protection);
    put(folder, { NOTES: 'secret' });
    return new Set();
  });
  await expect(tsos(save(SHARED))).rejects.toThrow(/734 .*ANNA.NOTES had its protection changed/);
  expect(await codeOf(bob(['$ANNA.NOTES', 'RENAME=X'], restore()))).toBe(530);
  expect(filesOf('BOB')).toEqual({ NOTES: 'bob' });
});

test('what TSOS adds to her shared export is not handed over', async () => {
  const { anna, bob, tsos, folder, files } = await users({ HIDDEN: 'secret' });
  await anna(['NOTES'], exportTo(SHARED));
  await tsos(['$ANNA.HIDDEN'], { function: 'EXPORT', continueVolserArray: ['T1'] });
  expect(await codeOf(bob(['$ANNA.HIDDEN', 'RENAME=X'], importFrom()))).toBe(530);
  rmSync(folder, { recursive: true });
  await anna(importFrom());
  expect(files()).toEqual({ NOTES: 'anna', HIDDEN: 'secret' });
});

describe('whatever two users and TSOS do', () => {
  const USERS = ['ANNA', 'BOB'];
  const otherThan = (user) => USERS.find((other) => other !== user);
  const step = fc.record({
    user: fc.constantFrom(...USERS),
    act: fc.constantFrom('SAVE', 'EXPORT', 'RESTORE', 'IMPORT', 'LIST', 'protect', 'TSOS'),
    scope: fc.constantFrom('own', 'other', 'renamed'),
    isNotes: fc.boolean(),
    share: fc.constantFrom('YES', 'YES', 'NO'),
    catOnly: fc.constantFrom('NO', 'NO', 'YES'),
  });

  test("neither reads, changes or hears of the other's private files", async () => {
    const { home, log, logon, runAs, files } = await site({});
    const [clients, runs] = [{}, {}];
    for (const user of [...USERS, 'TSOS']) [clients[user], runs[user]] = [await logon({ user }), await runAs(user)];
    const stateOf = async (user) => ({
      files: files(join(home, 'pubsets/A', user)),
      variables: files(join(home, 'job-variables/A', user)),
      catalog: await listCatalog(clients[user]),
    });

    const sharedIn = ({ catalog }) => catalog.filter(({ share }) => share === 'YES').map(({ name }) => name);

    async function reset() {
      for (const folder of ['tapes', 'pubsets', 'job-variables'])
        rmSync(join(home, folder), { recursive: true, force: true });
      for (const user of USERS) {
        put(join(home, 'pubsets/A', user), { NOTES: `${user}-NOTES`, [`${user}-FILE`]: `${user}-FILE` });
        put(join(home, 'job-variables/A', user), { [`${user}-JV`]: `${user}-JV` });
        for (const dsname of ['NOTES', `${user}-FILE`])
          await clients[user].process(CatalogUpdate, { dsname, share: 'NO' });
      }
    }

    function perform({ user, act, scope, isNotes, share, catOnly }) {
      if (act === 'TSOS') return runs.TSOS(save({ share, catOnly }));
      if (act === 'protect')
        return clients[user].process(CatalogUpdate, { dsname: isNotes ? 'NOTES' : `${user}-FILE`, share });
      const name = isNotes ? 'NOTES' : '';
      const theirs = `$${otherThan(user)}.${name}`;
      const names = { own: [`$${user}.${name}`], other: [theirs], renamed: [theirs, `RENAME=$${user}.${name}`] }[scope];
      const fields = { SAVE: { share, catOnly }, EXPORT: { share, catOnly }, LIST: {} }[act] ?? REPLACE;
      const action = { function: act, volserArray: ['T1'], ...fields };
      return isNotes ? runs[user](names, action) : runs[user](names, jobVariables(...names), action);
    }

    async function check(steps) {
      await reset();
      // Each content is a word of its own, and so is each name but NOTES. A word is secret until its owner gives it away.
      const secrets = new Set(USERS.flatMap((user) => ['NOTES', 'FILE', 'JV'].map((name) => `${user}-${name}`)));
      // A restore may share a file again only from a save by its owner or TSOS, or if its owner renames another to it.
      const mayComeBackShared = new Set();
      for (const step of steps) {
        const { user, act, scope, isNotes, share } = step;
        const other = otherThan(user);
        const [mine, theirs] = [await stateOf(user), await stateOf(other)];
        for (const state of [mine, theirs])
          for (const name of sharedIn(state)) secrets.delete(state.files[name.split('.')[1]]);
        if (act === 'TSOS') for (const name of [mine, theirs].flatMap(sharedIn)) mayComeBackShared.add(name);
        if (['SAVE', 'EXPORT'].includes(act) && scope === 'own')
          for (const name of sharedIn(mine)) mayComeBackShared.add(name);
        if (act !== 'protect' && scope === 'renamed')
          for (const name of ['NOTES', `${user}-FILE`]) mayComeBackShared.add(`:A:$${user}.${name}`);
        if (act === 'EXPORT' && scope === 'own' && share === 'YES')
          for (const word of isNotes ? [mine.files.NOTES] : Object.values({ ...mine.files, ...mine.variables }))
            secrets.delete(word);

        log.splice(0);
        const message = await messageOf(perform(step));
        expect(await stateOf(other)).toEqual(theirs);
        if (act === 'TSOS' || act === 'protect') continue;
        const after = await stateOf(user);
        const opened = mine.catalog.filter(({ name, share }) => share === 'NO' && sharedIn(after).includes(name));
        expect(opened.filter(({ name }) => !mayComeBackShared.has(name))).toEqual([]);
        const known = JSON.stringify([message, log, after]);
        expect([...secrets].filter((word) => word.startsWith(other) && known.includes(word))).toEqual([]);
      }
    }
    await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 12 }), check), {
      seed: 1,
      numRuns: 12,
      endOnFailure: true,
    });
  });
});
