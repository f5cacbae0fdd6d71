import { logon, serve } from 'esy-views';
import { PrintQueue } from './generated/index.js';

const queue = new Map<string, number>();

const printQueue = serve(PrintQueue, {
  process({ document, copies = 1 }, call) {
    if (queue.has(document)) return call.fail(901, 'Wait until it is printed.', { insert: document });
    queue.set(document, copies);
    return { document, copies };
  },
  find: () => [...queue].map(([document, copies]) => ({ document, copies })),
});

const client = await logon({ services: [printQueue] });
await client.process(PrintQueue, { function: 'ADD', document: 'REPORT', copies: 3 });
await client.process(PrintQueue, { function: 'ADD', document: 'LETTER' });

for await (const row of client.find(PrintQueue, { function: 'LIST', copies: { gt: 1 } })) {
  console.log(row.document, row.copies);
}

const again = await client.process(PrintQueue, { function: 'ADD', document: 'LETTER' }, { errors: 'fields' });
console.log(again.errorCode, again.errorText);
await client.logoff();
