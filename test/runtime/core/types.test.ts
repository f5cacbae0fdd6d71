import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../support/compiler.js';
import { project, ROOT } from '../../support/scratch.js';

const PRELUDE = `import { isViewError, logon, requestSchema, serve, valuesOf } from 'esy-views';
  import type { StandardSchemaV1 } from '${ROOT}node_modules/@standard-schema/spec/dist/index.js';
  declare const error: unknown;
  import { Accounting, ActiveJobs, Archive, CatalogUpdate, CommonData, FileMaintenance, ResourceControl } from 'esy-views/views';
  const mvs = await logon();
  const bs2000 = await logon({ os: 'BS2000' });
`;

const ACCEPTED = [
  `mvs.find(ActiveJobs)`,
  `mvs.find(ActiveJobs, { jobName: 'NODE*', cpuUsed: { lt: 1000 }, type: ['JOB', 'T*'], status: '', asid: undefined })`,
  `const name: string | undefined = (await mvs.find(ActiveJobs, {}, { select: ['jobName'], where: { quiesce: 'NO' } }).first())?.jobName`,
  `for await (const job of bs2000.find(ActiveJobs, { type: 'DIALOG' })) job.user.length`,
  `(await mvs.process(CommonData, { function: 'DELETE', dataId: 'A' }, { select: ['dataId'], errors: 'fields' })).errorCode`,
  `mvs.process(FileMaintenance, { dsname: 'A', disp: 'OLD' })`,
  `mvs.find(FileMaintenance, { dsname: 'A', disp: 'OLD' })`,
  `mvs.find(Accounting, { fileId: 'LIST' })`,
  `mvs.process(CatalogUpdate, { function: 'DLTA', alias: 'A' })`,
  `bs2000.process(CatalogUpdate, { dsname: 'A', share: 'YES' })`,
  `bs2000.process(Archive, { function: 'SAVE', now: '60', changed: 'YES,5', list: 'BOTH,ALL', volserArray: ['A'] })`,
  `(await logon({ nodes: [{ id: 1 }, { id: 2, os: 'BS2000/OSD' }] })).process(Archive, { node: 2, function: 'CLOSE' })`,
  `serve(CommonData, { process: (request, call) => (request.function === 'CREATE' ? { entryLength: request.entryLength } : call.fail(621)) })`,
  `await using client = await logon()`,
  `if (isViewError(error, CommonData, 621)) error.code satisfies 621`,
  `if (isViewError(error, CommonData)) error.code === 629 || error.code === 750`,
  `valuesOf(CommonData, 'protect') satisfies readonly ('DELETE' | 'MODIFY' | 'READ')[]`,
  `for (const type of valuesOf(ActiveJobs, 'type', { os: 'BS2000' })) bs2000.find(ActiveJobs, { type })`,
  `const schema = requestSchema(CommonData, 'process') satisfies StandardSchemaV1;
    declare const request: StandardSchemaV1.InferOutput<typeof schema>; mvs.process(CommonData, request)`,
  `const result = requestSchema(Archive, 'process')['~standard'].validate(1); if (!result.issues) bs2000.process(Archive, result.value)`,
  `const result = requestSchema(ActiveJobs, 'find', { os: 'z/OS' })['~standard'].validate(1); if (!result.issues) result.value.asid`,
  `mvs.find(ActiveJobs, {}, { signal: AbortSignal.timeout(1), node: 'MUNICH' })`,
];

const REJECTED = [
  [`isViewError(error, CommonData, 614)`, /'614' is not assignable/],
  [`isViewError(error, CommonData) && error.code === 12345`, /have no overlap/],
  [`valuesOf(CommonData, 'protekt')`, /"protekt"' is not assignable/],
  [`valuesOf(CommonData, 'protect') satisfies readonly 'READ'[]`, /does not satisfy/],
  [`requestSchema(ActiveJobs, 'process')`, /ACTIVE-JOBS does not take process/],
  [`requestSchema(Archive, 'process', { os: 'OS/390' })`, /ARCHIVE does not exist on OS\/390/],
  [`mvs.process(Archive, { function: 'CLOSE' })`, /ARCHIVE does not exist on OS\/390\. Log on with another os/],
  [`mvs.process(ActiveJobs, {})`, /ACTIVE-JOBS does not take process\. Use find/],
  [`bs2000.find(ActiveJobs, { asid: 1 })`, /'asid' does not exist in type .*ActiveJobsBs2000Request/],
  [`(await mvs.find(ActiveJobs).first())?.user`, /Property 'user' does not exist on type 'ActiveJobsOs390Row'/],
  [`mvs.find(ActiveJobs, { type: 'DIALOG' })`, /"DIALOG"' is not assignable to type 'Criterion<ActiveJobsOs390Type>/],
  [
    `bs2000.process(FileMaintenance, { function: 'RECALL', dsname: 'A' })`,
    /"RECALL"' is not assignable to type '"COMPRESS"/,
  ],
  [
    `mvs.process(ResourceControl, { function: 'DEQ', qname: 'A', rname: 'B', rnameLength: 1, control: 'X' })`,
    /"X"' is not assignable to type 'ResourceControlControl/,
  ],
  [`bs2000.process(Archive, { function: 'SAVE', now: 't' })`, /"t"' is not assignable to type 'ArchiveNow/],
  [
    `mvs.process(CommonData, { function: 'CREATE', dataId: 'A', entryLength: 1 })`,
    /Property 'numberOfEntries' is missing/,
  ],
  [`mvs.find(Accounting, { fileId: 'SEQ' })`, /Property 'dsname' is missing/],
  [`mvs.find(CommonData)`, /COMMON-DATA has required fields/],
  [
    `mvs.process(CommonData, { function: 'DELETE', dataId: 'A', data: 'x' })`,
    /'data' does not exist in type 'CommonDataDeleteRequest'/,
  ],
  [
    `mvs.process(CommonData, { function: 'MODIFY', dataId: 'A', currentEntries: 1 })`,
    /'currentEntries' does not exist/,
  ],
  [`mvs.find(ActiveJobs, { quiesce: 'NO' })`, /'quiesce' does not exist in type .*ActiveJobsOs390Request/],
  [`mvs.process(CommonData, { function: 'GET', dataId: 'A' })`, /"GET"' is not assignable to type '.*"CREATE"/],
  [`mvs.process(CommonData, { function: 'DELETE', dataId: ['A'] })`, /'string\[\]' is not assignable to type 'string'/],
  [`mvs.find(ActiveJobs, { jobname: 'A' })`, /Did you mean to write 'jobName'/],
  [`mvs.find(ActiveJobs, {}, { select: ['jobname'] })`, /Did you mean '"jobName"'/],
  [`(await mvs.find(ActiveJobs, {}, { select: ['jobId'] }).first())?.jobName`, /Property 'jobName' does not exist/],
  [`mvs.find(ActiveJobs, {}, { where: { cpuUsed: 'x' } })`, /'string' is not assignable to type 'Criterion<number>/],
  [
    `serve(CommonData, { process: (_, call) => call.fail(614) })`,
    /'614' is not assignable to parameter of type 'CommonDataErrorCode'/,
  ],
  [`serve(ActiveJobs, { find: () => [{ cpuUsed: 'x' }] })`, /In a returned row, cpuUsed must be a number/],
];

test('the compiler accepts right calls, and says what is wrong with the others', () => {
  const cases = [...ACCEPTED.map((code) => [code]), ...REJECTED];
  const folder = project(Object.fromEntries(cases.map(([code], index) => [`${index}.ts`, `${PRELUDE}${code};`])));
  const messages = compile(cases.map((_, index) => join(folder, `${index}.ts`)));
  for (const [index, [code, wanted]] of cases.entries()) {
    expect.soft(messages[join(folder, `${index}.ts`)]?.join('\n') ?? '', code).toMatch(wanted ?? /^$/);
  }
});
