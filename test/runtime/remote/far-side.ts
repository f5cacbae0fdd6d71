import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { logon } from 'esy-views';
import { defineView } from 'esy-views/core';
import { onTestFinished } from 'vitest';
import { ESYCTL } from '../../support/commands.js';
import { project } from '../../support/scratch.js';

const field = (name, format) => ({ name, format, descriptor: true });

const PROBE = {
  name: 'PROBE',
  file: 1,
  systems: ['OS/390', 'BS2000/OSD'],
  statements: ['FIND', 'PROCESS'],
  errors: [],
  fields: {
    node: field('NODE', 'N5'),
    nodeName: field('NODE-NAME', 'A16'),
    act: field('ACT', 'A8'),
    text: field('TEXT', 'A2000000'),
    data: field('DATA', 'B20'),
    count: field('COUNT', 'N15'),
  },
};

/** A view that the far side serves through `--module`, and that tells what goes on there. */
export const Probe = defineView(PROBE);

const MODULE = `
import { appendFileSync } from 'node:fs';
import { serve } from 'esy-views';
let produced = 0;
let openSearches = 0;
export const service = serve(${JSON.stringify(PROBE)}, {
  async process({ act, text, data }, { session, fail }) {
    if (act === 'DIE') (appendFileSync(text, 'ran\\n'), process.kill(process.pid, 'SIGKILL'));
    if (act === 'HANG') await new Promise(() => setInterval(() => {}, 1000));
    if (act === 'SLOW') await new Promise((resolve) => setTimeout(resolve, Number(text)));
    if (act === 'FAIL') (session.log(text), console.log('noise'), fail(750, text));
    const counts = { PID: process.pid, PRODUCED: produced, OPEN: openSearches };
    return { count: counts[act], data, text: session.user + ' ' + session.jobName };
  },
  async *find({ act }) {
    openSearches++;
    try {
      for (let count = 1; count <= 3 || act === 'ENDLESS'; count++) (produced++, yield { act, count });
      if (act === 'FAIL') throw new Error('The fourth row is bad.');
      if (act === 'HANG') await new Promise(() => {});
    } finally {
      openSearches--;
    }
  },
});`;

/** A home, and the command that serves it. */
export function farSide(flags = [], moreCode = '') {
  const folder = project({ 'probe.js': MODULE + moreCode });
  const home = join(folder, 'home');
  const command = [process.execPath, ESYCTL, 'node', '--home', home, '--module', join(folder, 'probe.js'), ...flags];
  const read = (name) => (existsSync(join(home, name)) ? readFileSync(join(home, name), 'utf8') : undefined);
  return { folder, home, command, read };
}

/** A client whose only node is 149, MUNICH. */
export async function clientOf(command, node = {}, settings = {}) {
  const log = [];
  const nodes = [{ id: 149, name: 'MUNICH', command, ...node }];
  const client = await logon({ user: 'ANNA', jobName: 'PAY', log: (line) => log.push(line), nodes, ...settings });
  onTestFinished(() => client.logoff());
  const ask = async (act) => (await client.process(Probe, { act })).count;
  return { client, log, ask };
}

export async function localClientOf({ home }, settings = {}) {
  const client = await logon({ home, ...settings });
  onTestFinished(() => client.logoff());
  return client;
}
