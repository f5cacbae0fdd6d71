// A small application for the tests of the plugin, and edits of its page.
import { vi } from 'vitest';
import { page } from './pages.js';
import { project } from './scratch.js';

export const WIDER = page({ fields: ['QUEUE|A99||D|'] });
export const BROKEN = page({ fields: ['QUEUE|Q||D|'] });

export const app = (more = {}) =>
  project({
    'spec/printer.md': page(),
    'main.js': "import { Printer } from './generated/printer.ts'; export const format = Printer.fields.queue.format;",
    ...more,
  });
/** Runs a bundle of main.js, and gives the format of QUEUE that it exports. */
export const formatIn = async (code) => (await import(`data:text/javascript,${encodeURIComponent(code)}`)).format;
export const until = (check) => vi.waitFor(check, { timeout: 15_000 });
