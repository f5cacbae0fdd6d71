// The command `node`: serves one logon of a client on another machine, over standard input and output.
import { loadContinuities } from '../client/services.js';
import { waitAtMost } from '../core/wait.js';
import { LineSplitter } from '../files/lines.js';
import { MAX_REQUEST_BYTES } from '../remote/protocol.js';
import { Server } from '../remote/server/server.js';
import { CliError } from './cli-error.js';
import { settingsOf, type LogonFlags } from './logons.js';
import { loadModules, type ModuleFlags } from './modules.js';
import { allViews } from './names.js';

/** How many milliseconds calls get to finish when the connection has ended. No lock may outlive it by more. */
const LAST_CALLS_WAIT = 2000;

export async function node(flags: LogonFlags & ModuleFlags): Promise<never> {
  const { stdin, stdout, stderr } = process;
  if (stdin.isTTY) {
    throw new CliError('A client starts this command through pipes. Give ssh -T, or docker and kubectl no -t.', 2);
  }
  // What a module prints must not get among the messages.
  const write = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);

  const { views, services } = await loadModules(flags.module);
  const settings = { ...settingsOf(flags), services };
  const offer = { settings, views: allViews(views), continuities: await loadContinuities() };
  const server = new Server(offer, (line) => {
    // A client that does not read its answers is not read either.
    if (!write(line)) stdin.pause();
  });
  const splitter = new LineSplitter(MAX_REQUEST_BYTES);
  stdout.on('drain', () => stdin.resume());
  stdin.on('data', (chunk: Buffer) => {
    for (const line of splitter.push(chunk)) server.receive(line);
  });
  await new Promise((resolve) => {
    stdin.once('end', resolve).once('error', resolve);
    stdout.once('error', resolve);
  });

  stdin.removeAllListeners('data');
  for (const line of splitter.end()) server.receive(line);
  const flush = (): Promise<unknown> => new Promise((resolve) => write('', resolve));
  await waitAtMost(server.close().then(flush), LAST_CALLS_WAIT);
  // This also ends a call that is still running, as the death of a local client would.
  process.exit(0);
}
