import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Archive, CatalogUpdate } from 'esy-views/views';
import { newNode } from '../../../support/nodes.js';
import { contents, put } from '../../../support/scratch.js';

const ANNA = { os: 'BS2000', user: 'ANNA' };

/** A BS2000 node on which ANNA has some files. */
export async function site(files = { A: 'a', B: 'b' }, engine = 'SQLite') {
  const node = await newNode(engine, ANNA);
  put(join(node.home, 'pubsets/A/ANNA'), files);
  return siteOn(node);
}

async function siteOn(node) {
  const folder = join(node.home, 'pubsets/A/ANNA');
  const client = await node.logon();
  /** Makes a run of the calls, and gives its SAVE-ID. An array of names stands for FILES. */
  const runAs =
    (as) =>
    async (...calls) => {
      for (const call of calls)
        await as.process(Archive, Array.isArray(call) ? { function: 'FILES', fileArray: call } : call);
      return (await as.process(Archive, { function: 'CLOSE' })).saveId;
    };
  return {
    ...node,
    flags: [...node.flags, '--user', 'ANNA'],
    folder,
    client,
    inHome: async (home) => siteOn(await newNode('SQLite', ANNA, home)),
    run: runAs(client),
    runAs: async (user) => runAs(await node.logon({ user })),
    files: (path = folder) => (existsSync(path) ? contents(path) : {}),
    protect: (dsname, fields) => client.process(CatalogUpdate, { dsname, ...fields }),
  };
}

export const save = (fields = {}) => ({ function: 'SAVE', volserArray: ['T1'], ...fields });
export const restore = (fields = {}) => ({
  function: 'RESTORE',
  ...(fields.directory ? {} : { volserArray: ['T1'] }),
  ...fields,
});
