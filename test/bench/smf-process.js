// One measured process: `node smf-process.js WHAT FILE`. It prints what it counted and its peak memory.
const [what, file] = process.argv.slice(2);

async function bare() {
  const { openSync, readSync } = await import('node:fs');
  const [descriptor, buffer] = [openSync(file), Buffer.allocUnsafe(2 ** 20)];
  let records = 0;
  for (let position = 0, size; (size = readSync(descriptor, buffer, 0, buffer.length, position)) >= 4;) {
    let at = 0;
    for (; at + 4 <= size; records++) at += (buffer[at] << 8) | buffer[at + 1];
    position += at;
  }
  return records;
}

async function find(request, options) {
  const [{ logon }, { Accounting }] = await Promise.all([import('esy-views'), import('esy-views/views')]);
  const client = await logon({ datasets: { DUMP: file } });
  let rows = 0;
  for await (const batch of client.find(Accounting, { fileId: 'SEQ', dsname: 'DUMP', ...request }, options).batches())
    rows += batch.length;
  return rows;
}

const query = (direction) => find({ recordType: 30, direction }, { select: ['jobName', 'timx'] });
const WORK = {
  bare,
  query: () => query('F'),
  backward: () => query('B'),
  all: () => find({}, {}),
  first: () => find({}, { limit: 1 }),
};

const count = await WORK[what]();
console.log(JSON.stringify({ count, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
