import { Readable, Writable } from 'node:stream';
import { ROOT } from './scratch.js';

let lastRun = Promise.resolve();

/**
 * Runs a command's function with streams, a folder and an environment of its own, and gives what `run` gives for a
 * process. All of these belong to the process, so the runs take turns. With `columns`, standard output says that it is a
 * terminal of that width.
 */
export function inThisProcess(command, options) {
  const result = lastRun.then(() => capture(command, options));
  lastRun = result.catch(() => {});
  return result;
}

async function capture(command, { argv, input = '', cwd = ROOT, env = process.env, columns }) {
  const stdin = Readable.from(input.length > 0 ? [Buffer.from(input)] : [], { objectMode: false });
  const [stdout, stderr] = [collector(), collector()];
  if (columns !== undefined) Object.assign(stdout.stream, { isTTY: true, columns });
  const before = { cwd: process.cwd(), env: { ...process.env }, exitCode: process.exitCode };
  const restoreProperties = replaceProperties({ argv, stdin, stdout: stdout.stream, stderr: stderr.stream });
  const listeners = process.listeners('unhandledRejection');
  try {
    process.chdir(cwd);
    setEnvironment({ ...env });
    process.exitCode = undefined;
    await command();
    return { code: process.exitCode ?? 0, stdout: stdout.text(), stderr: stderr.text() };
  } finally {
    restoreProperties();
    for (const listener of process.listeners('unhandledRejection')) {
      if (!listeners.includes(listener)) process.off('unhandledRejection', listener);
    }
    process.chdir(before.cwd);
    setEnvironment(before.env);
    process.exitCode = before.exitCode;
  }
}

function collector() {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      // The writer may use its buffer again.
      chunks.push(Buffer.from(chunk));
      done();
    },
  });
  return { stream, text: () => Buffer.concat(chunks).toString() };
}

/** Replaces properties of `process`, and gives a function that puts them back. */
function replaceProperties(values) {
  const originals = {};
  for (const [name, value] of Object.entries(values)) {
    originals[name] = Object.getOwnPropertyDescriptor(process, name);
    Object.defineProperty(process, name, { value, configurable: true });
  }
  return () => Object.defineProperties(process, originals);
}

/** Changes the real environment, which Node reads for the time zone and the user's home. */
function setEnvironment(env) {
  for (const name of Object.keys(process.env)) {
    if (env[name] === undefined) Reflect.deleteProperty(process.env, name);
  }
  for (const [name, value] of Object.entries(env)) {
    if (value !== undefined) process.env[name] = value;
  }
}
