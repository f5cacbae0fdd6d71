import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CatalogUpdate, FileMaintenance } from 'esy-views/views';
import { newNode } from '../../../support/nodes.js';
import { put, scratch } from '../../../support/scratch.js';

export const tar = (...args) => execFileSync('tar', args, { encoding: 'utf8' });

/** An OS/390 node with the catalogued data set MY.LIB. */
export async function volume(engine = 'SQLite', data = 'some data') {
  const node = await newNode(engine);
  const site = await volumeOn(node);
  put(node.home, { 'volumes/VOL001/MY.LIB': data });
  await site.client.process(CatalogUpdate, { function: 'CATLG', dsname: 'MY.LIB', volumes: 'VOL001', device: '3390' });
  return site;
}

async function volumeOn(node) {
  const client = await node.logon();
  return {
    ...node,
    client,
    path: join(node.home, 'volumes/VOL001/MY.LIB'),
    inHome: async (home) => volumeOn(await newNode('SQLite', {}, home)),
    call: (fields = {}) => client.process(FileMaintenance, { dsname: 'MY.LIB', ...fields }),
  };
}

/** A tar file in which FIRST stays, and OLD is replaced by appending. */
export function library(format = 'gnu', more = () => {}) {
  const folder = scratch({ 'in/FIRST': 'first', 'in/OLD': 'old'.repeat(999), 'in/LAST': 'last' });
  const [file, source] = [join(folder, 'lib'), join(folder, 'in')];
  const append = (...names) => tar(`--format=${format}`, '--sparse', '-rf', file, '-C', source, ...names);
  append('FIRST', 'OLD', 'LAST');
  more(source, append);
  writeFileSync(join(source, 'OLD'), 'new');
  append('./OLD');
  return readFileSync(file);
}
