// Root works on the home of an account, which must be able to go on afterwards.
import fs from 'node:fs';
import { join } from 'node:path';
import { logon, withLock } from 'esy-views';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ESYCTL, esyctl, node, run, script } from '../../support/commands.js';
import { canTrace, isRoot } from '../../support/host.js';
import { put, scratch } from '../../support/scratch.js';

const OWNER = 65534;
const pathsIn = (folder) => ['', ...fs.readdirSync(folder, { recursive: true })];
const notOwners = (folder) => pathsIn(folder).filter((path) => fs.lstatSync(join(folder, path)).uid !== OWNER);

function newHome(files = {}) {
  const top = scratch();
  const home = join(top, 'home');
  fs.chmodSync(top, 0o755);
  fs.mkdirSync(home, 0o700);
  put(home, files);
  for (const path of pathsIn(home)) fs.chownSync(join(home, path), OWNER, OWNER);
  return { top, home, copy: join(top, 'backups/monday') };
}

/** Gives, for each home, 'ok' or why its owner cannot work there. The first round loads all code. */
async function tryAsOwner(...homes) {
  const source = `import { lookupCatalog, logon, withLock } from 'esy-views';
    async function work(home) {
      const client = await logon({ home });
      await withLock(client, { qname: 'Q', rname: 'R' }, () => lookupCatalog(client, 'A'));
      await client.logoff();
      return 'ok';
    }
    const [first, ...homes] = process.argv.slice(1);
    await work(first);
    process.setgroups([]);
    process.setgid(${OWNER});
    process.setuid(${OWNER});
    for (const home of homes) console.log(await work(home).catch((error) => error.message));`;
  const { stdout, stderr } = await node([...script(source), scratch(), ...homes]);
  expect(stderr).toBe('');
  return stdout.trim().split('\n');
}

describe.skipIf(!isRoot)("root in another account's home", () => {
  test('leaves the home and its backup to their owner, whatever the umask', async () => {
    const umask = process.umask(0o077);
    onTestFinished(() => void process.umask(umask));
    const { home, copy } = newHome({ 'volumes/V/DATA': 'data' });
    fs.symlinkSync('/nowhere', join(home, 'link'));
    fs.lchownSync(join(home, 'link'), OWNER, OWNER);
    expect(await esyctl(['backup', copy, '--home', home])).toMatchObject({ code: 0, stderr: '' });
    expect([notOwners(home), notOwners(copy)]).toEqual([[], []]);
    expect(await tryAsOwner(home, copy)).toEqual(['ok', 'ok']);
  });

  test("makes a missing home for the folder's owner, and holds a lock with nothing of its own there", async () => {
    const { home } = newHome();
    const client = await logon({ home: join(home, 'state/esy') });
    expect(await withLock(client, { qname: 'Q', rname: 'R' }, () => notOwners(home))).toEqual([]);
    await client.logoff();
  });

  test.skipIf(!canTrace())('can be killed just before it gives away any file, also one that SQLite makes', async () => {
    const homes = [];
    for (let step = 1; ; step++) {
      const { home, copy } = newHome();
      const kill = ['-qq', '-e', 'trace=fchown', '-e', `inject=fchown:signal=KILL:when=${step}`];
      const { code } = await run('strace', [...kill, process.execPath, ESYCTL, 'backup', copy, '--home', home]);
      // From here on, only the copy's files are given away.
      if (fs.existsSync(join(copy, 'state.db'))) break;
      expect(code).toBe('SIGKILL');
      expect(notOwners(home).filter((path) => !path.includes('.draft-'))).toEqual([]);
      homes.push(home);
    }
    expect(homes.length).toBeGreaterThan(5);
    expect(await tryAsOwner(...homes)).toEqual(homes.map(() => 'ok'));
  });

  test.each(['clients/', `clients/${'a'.repeat(32)}`, 'home-id', 'state.db-wal'])(
    'is named as the cause when an earlier release has left %j to root',
    async (name) => {
      const { home } = newHome({ 'clients/other': '' });
      const path = join(home, name.replace(/\/$/, ''));
      if (!fs.existsSync(path)) fs.writeFileSync(path, '');
      fs.chownSync(path, 0, 0);
      fs.chmodSync(path, 0o700);
      const [message] = await tryAsOwner(home);
      expect(message).toContain(`${path} belongs to user 0`);
      expect(message).toContain(`chown -R ${OWNER} ${path}`);
    },
  );

  test("gives away nothing to which the owner's links lead", async () => {
    const { top, home, copy } = newHome({ 'state.db': '' });
    const outside = scratch({ file: '' });
    const empty = scratch();
    fs.symlinkSync(empty, join(top, 'link'));
    fs.lchownSync(join(top, 'link'), OWNER, OWNER);
    expect((await esyctl(['backup', join(top, 'link'), '--home', home])).stderr).toMatch(/is a user's link/);

    fs.linkSync(join(outside, 'file'), join(home, 'state.db-shm'));
    expect((await esyctl(['backup', copy, '--home', home])).stderr).toMatch(/state.db-shm is a hard link/);
    fs.rmSync(join(home, 'state.db-shm'));

    fs.symlinkSync(outside, join(home, 'clients'));
    const client = await logon({ home });
    await withLock(client, { qname: 'Q', rname: 'R' }, () => expect(notOwners(outside)).toHaveLength(3));
    await client.logoff();
    expect(notOwners(empty)).toEqual(['']);
  });
});
