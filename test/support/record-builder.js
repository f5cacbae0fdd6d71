// Builds SMF records with real layouts. All of them are synthetic: no system wrote them.
// It writes bytes at their offsets by itself, and shares nothing with the generator or the runtime.
// Dates are read as UTC, and CPU times are in seconds. Run as a program, it writes a sample in docs/examples.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { dump, ebcdic, record } from './dump-builder.js';

const DAY = 86_400_000;
const READ = new Date('2026-01-31T11:58:00Z');
const START = new Date('2026-01-31T11:59:00Z');
const END = new Date('2026-01-31T12:00:00Z');

const PUNCTUATION = {
  '.': 0x4b,
  $: 0x5b,
  '#': 0x7b,
  '@': 0x7c,
  '-': 0x60,
  '=': 0x7e,
  '+': 0x4e,
  ',': 0x6b,
  '"': 0x7f,
  _: 0x6d,
  '(': 0x4d,
  ')': 0x5d,
};

function codeOf(character) {
  if (character in PUNCTUATION) return PUNCTUATION[character];
  if (/[a-z]/.test(character)) return ebcdic(character.toUpperCase())[0] - 0x40;
  return ebcdic(character)[0];
}

/** Letters, digits, blanks and some punctuation in code page 037. A Buffer passes through. */
export function text(value) {
  return Buffer.isBuffer(value) ? value : Buffer.from([...value].map(codeOf));
}

/** Writes text, padded with blanks. */
function putText(bytes, at, length, value = '') {
  const encoded = text(value);
  if (encoded.length > length) throw new RangeError(`${value} does not fit in ${length} bytes`);
  bytes.fill(0x40, at, at + length);
  encoded.copy(bytes, at);
}

/** Writes seconds as hundredths. */
function putSeconds(bytes, at, length, seconds = 0) {
  bytes.writeUIntBE(Math.round(seconds * 100), at, length);
}

/** Writes a time of day, in hundredths of a second. */
function putTime(bytes, at, date) {
  bytes.writeUInt32BE(Math.floor((((date.getTime() % DAY) + DAY) % DAY) / 10), at);
}

/** Writes a date, packed as 0cyydddF. */
function putDate(bytes, at, date) {
  const year = date.getUTCFullYear();
  const day = Math.floor((date - Date.UTC(year, 0, 0)) / DAY);
  bytes.writeUInt32BE(parseInt(`${(year - 1900) * 1000 + day}f`, 16), at);
}

/** Writes a time of day, and its date behind it. */
function putMoment(bytes, at, date) {
  putTime(bytes, at, date);
  putDate(bytes, at + 4, date);
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A standard header, followed by zeros. */
function emptyRecord({ type, subtype = 0, length, system = 'SYNT', end = END }) {
  const bytes = record({ type, subtype, length, time: end });
  putText(bytes, 14, 4, system);
  return bytes.fill(0, subtype ? 24 : 18);
}

/** An empty record that opens as the older types do: job name, reader time and the field for exits. */
function jobRecord(type, length, { jobName = 'TESTJOB', read = READ, system, end }) {
  const bytes = emptyRecord({ type, length, system, end });
  putText(bytes, 18, 8, jobName);
  putMoment(bytes, 26, read);
  putText(bytes, 34, 8);
  return bytes;
}

/** The sections of type 30: where the triplet stands, and the real length. Accounting and UNIX are never written. */
const SECTIONS = {
  subsystem: { triplet: 24, length: 38 },
  identification: { triplet: 32, length: 250 },
  io: { triplet: 40, length: 76 },
  completion: { triplet: 48, length: 8 },
  processor: { triplet: 56, length: 192 },
  accounting: { triplet: 64, length: 8 },
  storage: { triplet: 72, length: 244 },
  performance: { triplet: 80, length: 216 },
  operator: { triplet: 88, length: 24 },
  excp: { triplet: 96, length: 30 },
  unix: { triplet: 128, length: 8 },
};

/** The order of the sections in a record, which on purpose is not that of the triplets. */
const ORDER = 'subsystem identification processor performance completion storage operator io unix accounting excp';
const HEADER_LENGTH = 136;
const CPU_OFFSETS = { CPT: 4, CPS: 8, ICU: 12, ISB: 16, IIP: 44, RCT: 48, HPT: 52, ENC: 72, ZIIP: 116 };

const emptySection = (name) => Buffer.alloc(SECTIONS[name].length);

function subsystemSection({ subtype = 4, system = 'SYNT' }) {
  const bytes = emptySection('subsystem');
  bytes.writeUInt16BE(subtype, 0);
  putText(bytes, 4, 2, '05');
  putText(bytes, 6, 8, 'SMF');
  putText(bytes, 14, 8, 'SP7.2.5');
  putText(bytes, 22, 8, system);
  putText(bytes, 30, 8, 'SYNTPLEX');
  return bytes;
}

function identificationSection({
  jobName = 'TESTJOB',
  jobId = 'JOB00001',
  stepName = 'STEP1',
  stepNumber = 1,
  substep = 0,
  program = 'IEFBR14',
  user = 'TESTER',
  longClass = 'A',
  unixProgram,
  read = READ,
  start = START,
}) {
  const bytes = emptySection('identification');
  putText(bytes, 0, 8, jobName);
  putText(bytes, 8, 8, program);
  putText(bytes, 16, 8, stepName);
  putText(bytes, 24, 8);
  putText(bytes, 32, 8, jobId);
  bytes.writeUInt16BE(stepNumber, 40);
  putText(bytes, 42, 1, 'A');
  putTime(bytes, 48, start);
  putTime(bytes, 52, start);
  putMoment(bytes, 56, start);
  putMoment(bytes, 64, read);
  putMoment(bytes, 72, read);
  putText(bytes, 80, 20, 'SYNTHETIC');
  putText(bytes, 100, 8, 'BATCH');
  putText(bytes, 108, 8, user);
  putText(bytes, 116, 24);
  putText(bytes, 140, 8, longClass);
  bytes.writeUInt32BE(substep, 164);
  putText(bytes, 168, 16, unixProgram);
  putText(bytes, 186, 64);
  return bytes;
}

function ioSection(blocks) {
  const bytes = emptySection('io');
  bytes.writeUInt32BE(blocks < 2 ** 32 ? blocks : 0, 4);
  bytes.writeBigUInt64BE(BigInt(blocks), 64);
  return bytes;
}

function completionSection({ code = 0, abend = false, flushed = false, flags = 0 }) {
  const bytes = emptySection('completion');
  bytes.writeUInt16BE(code, 0);
  bytes.writeUInt16BE((abend ? 0x0200 : 0) | (flushed ? 0x0100 : 0) | flags, 2);
  return bytes;
}

function processorSection({ cpu = { CPT: 1, CPS: 0.25 } }) {
  const bytes = emptySection('processor');
  for (const [name, at] of Object.entries(CPU_OFFSETS)) putSeconds(bytes, at, 4, cpu[name]);
  putText(bytes, 178, 8);
  return bytes;
}

function performanceSection() {
  const bytes = emptySection('performance');
  putText(bytes, 36, 8, 'BATCH');
  putText(bytes, 44, 8, 'BATCHMED');
  putText(bytes, 52, 16);
  bytes.writeUInt16BE(256, 136);
  return bytes;
}

function excpEntry({ ddName = 'SYSUT1', blocks = 0 }) {
  const bytes = emptySection('excp');
  bytes.writeUInt32BE(0x200f0a80, 0);
  putText(bytes, 4, 8, ddName);
  bytes.writeUInt32BE(blocks, 12);
  return bytes;
}

/** The entries of each section that a type 30 record has. */
function sectionsOf(options) {
  const { subtype, continuation, excp = [], laterExcp = [] } = options;
  const always = {
    subsystem: [subsystemSection(options)],
    identification: [identificationSection(options)],
    excp: excp.map(excpEntry),
  };
  if (continuation || subtype === 1) return always;
  const blocks = sum([...excp, ...laterExcp].map((entry) => entry.blocks ?? 0));
  return {
    ...always,
    io: [ioSection(blocks)],
    completion: [completionSection(options)],
    processor: [processorSection(options)],
    storage: [emptySection('storage')],
    performance: [performanceSection()],
    operator: [emptySection('operator')],
  };
}

/**
 * A type 30 record. `code` is the stored halfword, so S0C4 is `{ code: 0x0c4, abend: true }`.
 * A `continuation`, like a job start, has only the subsystem, identification and EXCP sections.
 * `laterExcp` lists the entries left for a continuation, which count in this record's totals.
 */
export function type30(options = {}) {
  const { subtype = 4, system, end, lengths = {}, laterExcp = [] } = options;
  const sections = sectionsOf(options);
  const layout = ORDER.split(' ').map((name) => ({
    triplet: SECTIONS[name].triplet,
    length: lengths[name] ?? SECTIONS[name].length,
    entries: sections[name] ?? [],
  }));
  const bodyLength = sum(layout.map(({ length, entries }) => length * entries.length));
  const bytes = emptyRecord({ type: 30, subtype, length: HEADER_LENGTH + bodyLength, system, end });
  putText(bytes, 18, 4, 'JES2');
  bytes.writeUInt32BE(laterExcp.length, 108);
  let at = HEADER_LENGTH;
  for (const { triplet, length, entries } of layout) {
    bytes.writeUInt32BE(at, triplet);
    bytes.writeUInt16BE(length, triplet + 4);
    bytes.writeUInt16BE(entries.length, triplet + 6);
    for (const entry of entries) {
      entry.copy(bytes, at, 0, length);
      at += length;
    }
  }
  return bytes;
}

/** A step end. `devices` has the EXCP count of each device. */
export function type4(options = {}) {
  const { stepName = 'STEP1', stepNumber = 1, program = 'IEFBR14', start = START } = options;
  const { tcb = 1, srb = 0.25, code = 0, abend = false, flushed = false, devices = [] } = options;
  const cpuAt = 108 + 8 * devices.length;
  const pagingAt = cpuAt + 5;
  const bytes = jobRecord(4, pagingAt + 38, options);
  bytes.writeUInt8(stepNumber, 42);
  putMoment(bytes, 43, start);
  bytes.writeUInt16BE(code, 55);
  putText(bytes, 58, 8, program);
  putText(bytes, 66, 8, stepName);
  bytes.writeUInt8((abend ? 0x02 : 0) | (flushed ? 0x01 : 0), 87);
  putTime(bytes, 90, start);
  putTime(bytes, 94, start);
  putSeconds(bytes, 99, 3, srb);
  bytes.writeUInt16BE(pagingAt - 4, 104);
  bytes.writeUInt16BE(cpuAt - 106, 106);
  for (const [index, count] of devices.entries()) {
    bytes.writeUInt32BE(0x200f0a80 + index, 108 + 8 * index);
    bytes.writeUInt32BE(count, 112 + 8 * index);
  }
  bytes.writeUInt8(4, cpuAt);
  putSeconds(bytes, cpuAt + 1, 3, tcb);
  return bytes;
}

/** The end of a job of one step. */
export function type5(options = {}) {
  const { read = READ, start = START, tcb = 1, srb = 0.25, code = 0, abend = false } = options;
  const bytes = jobRecord(5, 121, options);
  bytes.writeUInt8(1, 42);
  putMoment(bytes, 43, start);
  bytes.writeUInt16BE(code, 55);
  putMoment(bytes, 58, read);
  bytes.writeUInt8(abend ? 0x02 : 0, 66);
  putText(bytes, 75, 1, 'A');
  putSeconds(bytes, 77, 3, srb);
  bytes.writeUInt8(bytes.length - 97, 96);
  putText(bytes, 97, 20, 'SYNTHETIC');
  putSeconds(bytes, 117, 3, tcb);
  return bytes;
}

/** The close of a sequential FB 80 data set on disk. With `opened` it has the z/OS form. `blocks` is per volume. */
export function type14(options = {}) {
  const { type = 14, dsname = 'TEST.DATA', ddName = 'SYSUT1', volumes = ['VOL001'], opened, blocks = 10 } = options;
  const dcbLength = opened ? 28 : 24;
  const volumesAt = 244 + dcbLength;
  const bytes = jobRecord(type, volumesAt + 24 * volumes.length, options);
  bytes.writeUInt16BE(0x2000, 42);
  bytes.writeUInt8(dcbLength, 44);
  bytes.writeUInt8(volumes.length, 45);
  bytes.writeUInt8(24, 46);
  putText(bytes, 56, 8, ddName);
  putText(bytes, 68, 44, dsname);
  putText(bytes, 112, 8);
  bytes.writeUInt8(type === 15 ? 0xc0 : 0x48, 155);
  bytes.writeUInt16BE(0x4000, 166);
  bytes.writeUInt8(0x90, 168);
  bytes.writeUInt16BE(27_920, 170);
  bytes.writeUInt16BE(80, 172);
  bytes.writeUInt8(volumes.length, 185);
  for (let index = 0; index < 5; index++) putText(bytes, 186 + 6 * index, 6, volumes[index]);
  bytes.writeUInt16BE(0x4000, 244);
  bytes.writeUInt8(0x90, 246);
  if (opened) putTime(bytes, 48, opened);
  if (opened) putDate(bytes, 268, opened);
  for (const [index, serial] of volumes.entries()) {
    const at = volumesAt + 24 * index;
    bytes.writeUInt16BE(0x0a80 + index, at);
    putText(bytes, at + 2, 6, serial);
    bytes.writeUInt32BE(0x3030200f, at + 8);
    bytes.writeUInt8(1, at + 13);
    bytes.writeUInt32BE(blocks, at + 16);
    bytes.writeUInt32BE(Math.ceil(blocks / 2), at + 20);
  }
  return bytes;
}

/** The deletion of a data set on one volume. */
export function type17(options = {}) {
  const bytes = jobRecord(17, 100, options);
  putText(bytes, 44, 44, options.dsname ?? 'TEST.DATA');
  bytes.writeUInt8(1, 91);
  putText(bytes, 94, 6, 'VOL001');
  return bytes;
}

/** The renaming of a data set on one volume. */
export function type18(options = {}) {
  const bytes = jobRecord(18, 144, options);
  putText(bytes, 44, 44, options.from ?? 'TEST.OLD');
  putText(bytes, 88, 44, options.to ?? 'TEST.NEW');
  bytes.writeUInt8(1, 135);
  putText(bytes, 138, 6, 'VOL001');
  return bytes;
}

/** A loss of `lost` records. With `flags` it has the z/OS form. */
export function type7({ lost = 0, flags, system, end } = {}) {
  const bytes = emptyRecord({ type: 7, length: flags === undefined ? 28 : 36, system, end });
  bytes.writeUInt16BE(lost, 18);
  putMoment(bytes, 20, START);
  if (flags !== undefined) bytes.writeUInt8(flags, 28);
  return bytes;
}

/** The deletion of a cluster's entry from a catalog. */
export function type65(options = {}) {
  const { jobName = 'TESTJOB', dsname = 'TEST.DATA', action = 'DE', fate = 'S', system, end } = options;
  const bytes = emptyRecord({ type: 65, length: 210, system, end });
  putText(bytes, 22, 2, action);
  putText(bytes, 50, 8, jobName);
  putMoment(bytes, 58, READ);
  putText(bytes, 74, 1, fate);
  putText(bytes, 75, 44, 'CATALOG.TEST');
  putText(bytes, 119, 1, 'C');
  putText(bytes, 120, 44, dsname);
  bytes.writeUInt16BE(2, 208);
  return bytes;
}

const NIGHTFALL = new Date('2026-01-30T22:00:00Z');
const INTERVAL = 1800;

const after = (date, seconds) => new Date(date.getTime() + seconds * 1000);
const reads = (ddName, dsname, blocks) => ({ type: 14, ddName, dsname, blocks });
const writes = (ddName, dsname, blocks) => ({ type: 15, ddName, dsname, blocks });

/** A step of the night: its elapsed `seconds`, its `tcb` time, and what else is special about it. */
const step = (stepName, program, seconds, tcb, more) => ({ stepName, program, seconds, tcb, files: [], ...more });

/** The jobs of the night. Each is read `minute` minutes after nightfall. */
const JOBS = [
  {
    jobName: 'PAYROLL',
    user: 'PAYPROD',
    minute: 0,
    steps: [
      step('CLEANUP', 'IDCAMS', 2, 0.02, { deletes: 'PROD.PAY.SORTED' }),
      step('SORTTIME', 'SORT', 190, 12.4, {
        files: [reads('SORTIN', 'PROD.PAY.HOURS', 8200), writes('SORTOUT', 'PROD.PAY.SORTED', 8200)],
      }),
      step('CALCPAY', 'PAYCALC', 1260, 96.35, {
        files: [reads('HOURS', 'PROD.PAY.SORTED', 8200), writes('PAYSLIPS', 'PROD.PAY.SLIPS', 3100)],
      }),
    ],
  },
  {
    jobName: 'BILLING',
    user: 'BILPROD',
    minute: 75,
    steps: [
      step('EXTRACT', 'BILEXTR', 420, 31.8, { files: [writes('USAGE', 'PROD.BILL.USAGE', 45_000)] }),
      step('RATE', 'BILRATE', 4500, 284.6, {
        files: [reads('USAGE', 'PROD.BILL.USAGE', 45_000), writes('INVOICES', 'PROD.BILL.INVOICES', 12_500)],
      }),
      step('PRINT', 'BILPRINT', 95, 4.12, { code: 4 }),
    ],
  },
  {
    jobName: 'STOCKUPD',
    user: 'INVPROD',
    minute: 130,
    steps: [
      step('COPYIN', 'IEBGENER', 14, 0.31, { files: [reads('SYSUT1', 'PROD.STOCK.MOVES', 640)] }),
      step('UPDATE', 'STKUPDT', 48, 2.75, { code: 0x0c4, abend: true }),
      step('REPORT', 'STKRPT', 0, 0, { flushed: true }),
    ],
  },
  {
    jobName: 'LEDGER',
    user: 'FINPROD',
    minute: 170,
    steps: [
      step('POST', 'GLPOST', 780, 58.9, {
        files: [reads('INVOICES', 'PROD.BILL.INVOICES', 12_500), reads('PAYSLIPS', 'PROD.PAY.SLIPS', 3100)],
        continued: true,
      }),
      step('BALANCE', 'GLBAL', 130, 7.44),
    ],
  },
  {
    jobName: 'BACKUP',
    user: 'STGADM',
    minute: 240,
    steps: [step('DUMP', 'ADRDSSU', 1500, 21.06, { files: [writes('BACKUP', 'BACKUP.PROD.NIGHTLY', 96_000)] })],
  },
  {
    jobName: 'TIDYUP',
    user: 'STGADM',
    minute: 300,
    steps: [
      step('DELETE', 'IDCAMS', 3, 0.05, { code: 8, deletes: 'PROD.BILL.USAGE' }),
      step('COMPRESS', 'IEBCOPY', 21, 0.48),
    ],
  },
];

/** The CPU times that go with a TCB time, in whole hundredths so that they add up. */
function cpuOf(tcb) {
  const share = (percent) => Math.floor(tcb * percent) / 100;
  return { CPT: tcb, CPS: share(4), IIP: share(1) };
}

function totalCpu(parts) {
  const total = (name) => sum(parts.map((cpu) => cpu[name]));
  return { CPT: total('CPT'), CPS: total('CPS'), IIP: total('IIP') };
}

/** The intervals of a step that outlasts one. Their CPU times and blocks add up to the step's. */
function intervalRecords(run) {
  if (run.seconds <= INTERVAL) return [];
  const count = Math.ceil(run.seconds / INTERVAL);
  return Array.from({ length: count }, (_, index) => {
    const from = index * INTERVAL;
    const to = Math.min(from + INTERVAL, run.seconds);
    const part = (whole) => Math.round((whole * to) / run.seconds) - Math.round((whole * from) / run.seconds);
    const cpu = Object.fromEntries(Object.entries(run.cpu).map(([name, time]) => [name, part(time * 100) / 100]));
    const excp = run.files.map(({ ddName, blocks }) => ({ ddName, blocks: part(blocks) }));
    const end = after(run.start, to);
    const subtype = index === count - 1 ? 3 : 2;
    return { end, bytes: type30({ ...run, subtype, end, cpu, excp }) };
  });
}

/** The records of a step, each with the time at which it is written. */
function stepRecords(run) {
  const excp = run.continued ? run.files.slice(0, 1) : run.files;
  const laterExcp = run.files.slice(excp.length);
  const closes = run.files.map((file) => type14({ ...run, ...file, opened: run.start }));
  const deletions = run.deletes ? [type17({ ...run, dsname: run.deletes })] : [];
  const ends = [type30({ ...run, excp, laterExcp })];
  if (run.continued) ends.push(type30({ ...run, excp: laterExcp, continuation: true }));
  const atEnd = (bytes) => ({ end: run.end, bytes });
  return [...closes.map(atEnd), ...deletions.map(atEnd), ...intervalRecords(run), ...ends.map(atEnd)];
}

/** The records of a job, each with the time at which it is written. */
function jobRecords({ jobName, user, minute, steps }, index) {
  const read = after(NIGHTFALL, minute * 60);
  const start = after(read, 2);
  const job = { jobName, user, read, jobId: `JOB0${4101 + index}` };
  let end = start;
  const runs = steps.map((planned, position) => {
    const stepStart = end;
    end = after(stepStart, planned.seconds);
    return { ...job, ...planned, stepNumber: position + 1, start: stepStart, end, cpu: cpuOf(planned.tcb) };
  });
  const whole = { ...job, start, stepName: '', program: '' };
  const { code, abend } = runs.findLast((run) => !run.flushed);
  const cpu = totalCpu(runs.map((run) => run.cpu));
  const excp = runs.flatMap((run) => run.files);
  return [
    { end: start, bytes: type30({ ...whole, subtype: 1, stepNumber: 0, end: start }) },
    ...runs.flatMap(stepRecords),
    { end, bytes: type30({ ...whole, subtype: 5, stepNumber: runs.length, end, code, abend, cpu, excp }) },
  ];
}

/** A blocked dump of an invented night of batch jobs on a system called SYNT. One job runs past midnight. */
export function nightlyBatch() {
  const written = JOBS.flatMap(jobRecords).sort((a, b) => a.end - b.end);
  const time = after(NIGHTFALL, 8 * 3600);
  const header = record({ type: 2, length: 18, time });
  const trailer = record({ type: 3, length: 18, time });
  const records = [header, ...written.map(({ bytes }) => bytes), trailer];
  return dump(records, { framing: 'bdw', size: 4096 }).bytes;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL('../../docs/examples/synthetic-jobs.smf', import.meta.url), nightlyBatch());
}
