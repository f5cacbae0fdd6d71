import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { inTransaction, type Engine } from './engine.js';

/** The statements that lead to each version, from 1 on. A released step never changes: add another. */
function steps(clustered: string): string[][] {
  return [
    [
      // An area's entries lie at the positions from `first` on, so that removing the first one moves no other.
      `CREATE TABLE esy_areas (
        name TEXT PRIMARY KEY, creator TEXT NOT NULL, protect TEXT NOT NULL, capacity INTEGER NOT NULL,
        length INTEGER NOT NULL, first BIGINT NOT NULL, count INTEGER NOT NULL) ${clustered}`,
      `CREATE TABLE esy_entries (
        area TEXT NOT NULL, position BIGINT NOT NULL, data TEXT NOT NULL, PRIMARY KEY (area, position)) ${clustered}`,
      `CREATE TABLE esy_clients (
        token TEXT PRIMARY KEY, process TEXT NOT NULL, asid INTEGER NOT NULL, tcb INTEGER NOT NULL,
        job_name TEXT NOT NULL) ${clustered}`,
      `CREATE TABLE esy_requests (
        resource TEXT NOT NULL, position BIGINT NOT NULL, client TEXT NOT NULL, holder BIGINT NOT NULL,
        control TEXT NOT NULL, reserve_unit TEXT, PRIMARY KEY (resource, position)) ${clustered}`,
    ],
    [
      // These describe files, so each row belongs to one home. What is never searched on is kept as JSON.
      `CREATE TABLE esy_catalog (
        home TEXT NOT NULL, volume TEXT NOT NULL, name TEXT NOT NULL, parent TEXT NOT NULL, entry TEXT NOT NULL,
        PRIMARY KEY (home, volume, name)) ${clustered}`,
      'CREATE INDEX esy_catalog_parent ON esy_catalog (parent, home, volume)',
      `CREATE TABLE esy_files (
        home TEXT NOT NULL, name TEXT NOT NULL, attributes TEXT NOT NULL, PRIMARY KEY (home, name)) ${clustered}`,
      `CREATE TABLE esy_archive (
        home TEXT NOT NULL, book TEXT NOT NULL, name TEXT NOT NULL, page TEXT NOT NULL, PRIMARY KEY (home, book, name))`,
    ],
    // Version 3 has the same tables. Its directories may hold labels of format 2, and its clients lock each resource by
    // itself. The number keeps away the releases that know neither.
    [],
  ];
}

/** Brings a database to the current version in one transaction. Any number of processes may try at once. */
export async function migrate(engine: Engine): Promise<void> {
  const all = steps(engine.clustered);
  const knownVersion = async (): Promise<number> => {
    const version = await engine.version();
    if (version >= 0 && version <= all.length) return version;
    const remedy = 'Upgrade esy-views, or use another store.';
    throw new Fault(
      INTERNAL_ERROR,
      `The store ${engine.name} has schema version ${version}, newer than this release's ${all.length}, and was left as it is. ${remedy}`,
    );
  };
  const version = await knownVersion();
  await engine.prepare();
  if (version === all.length) return;
  await inTransaction(engine, 'schema', async () => {
    // Another process may have migrated it while this one waited.
    const missingSteps = all.slice(await knownVersion());
    for (const statement of missingSteps.flat()) await engine.run(statement);
    await engine.setVersion(all.length);
  });
}
