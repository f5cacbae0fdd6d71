import fc from 'fast-check';
import { beforeEach, vi } from 'vitest';
import { keepScratchInMemory, scratch } from './scratch.js';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 148) });

// No test may touch the real home or store of whoever runs it.
delete process.env.ESY_STORE;
delete process.env.FORCE_COLOR;
// With this set, each Node that a test starts would first parse certificates, which no test needs.
delete process.env.NODE_EXTRA_CA_CERTS;
beforeEach(({ task }) => {
  // The generator relies on nothing that only a disk does.
  if (task.file.name.startsWith('test/generator/')) keepScratchInMemory();
  process.env.ESY_HOME = `${scratch()}/home`;
});

// On a busy machine, starting a process can take longer than the second that vi.waitFor allows by default.
const { waitFor } = vi;
vi.waitFor = (check, options) =>
  waitFor(check, typeof options === 'number' ? options : { timeout: 20_000, ...options });
