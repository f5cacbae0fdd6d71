// Every record here is synthetic.
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test, vi } from 'vitest';
import { ESYCTL, esyctl, start } from '../../../support/commands.js';
import { record } from '../../../support/dump-builder.js';
import { nightlyBatch, type14, type17, type30, type7 } from '../../../support/record-builder.js';
import { contents, put, ROOT, scratch } from '../../../support/scratch.js';
import { overrunning, withDump, withHugeCount } from '../../../support/smf-records.js';

describe('--export', () => {
  async function query(cwd, sql) {
    const connection = await (await DuckDBInstance.create()).connect();
    const result = await connection.runAndReadAll(sql.replaceAll("'night/", `'${cwd}/night/`));
    return result.getRowsJson();
  }

  async function exported(dump, ...flags) {
    const cwd = withDump(dump);
    expect((await esyctl(['smf', 'a', '--export', 'night', ...flags], { cwd })).code).toBe(0);
    return cwd;
  }

  test("there is a file for each table, and the docs' query runs in DuckDB", async () => {
    const cwd = await exported(nightlyBatch());
    const tables = ['14-volume', '14', '15-volume', '15', '17', '30-excp', '30'];
    expect(readdirSync(join(cwd, 'night'))).toEqual(tables.map((name) => `smf${name}.parquet`));
    const [, sql] = /```sql\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/smf-records.md'), 'utf8'));
    expect((await query(cwd, sql)).map(([program]) => program)).toEqual(['BILRATE', 'PAYCALC', 'GLPOST']);
  });

  test("the docs' join keeps dumps apart, and one dump has the schema of several", async () => {
    const cwd = scratch({ mon: type14({ blocks: 1 }), tue: type14({ blocks: 2 }) });
    await esyctl(['smf', 'mon', 'tue', '--export', 'night'], { cwd });
    await esyctl(['smf', 'mon', '--export', 'night/one'], { cwd });
    const [using] = /USING \(.*?\)/.exec(readFileSync(join(ROOT, 'docs/smf-records.md'), 'utf8'));
    const joined = `'night/smf14.parquet' JOIN 'night/smf14-volume.parquet' ${using}`;
    expect(await query(cwd, `SELECT file || SMFEXCP FROM ${joined} ORDER BY 1`)).toEqual([['mon1'], ['tue2']]);
    expect(await query(cwd, "DESCRIBE 'night/one/smf14.parquet'")).toEqual(
      await query(cwd, "DESCRIBE 'night/smf14.parquet'"),
    );
  });

  test('it tells of records with no layout, with only a header decoded, and lost', async () => {
    const statistics = (subtype) => record({ type: 115, subtype, length: 200 }).fill(0, 24);
    const whole = [type14(), type17(), type30({ subtype: 1 })];
    const cwd = withDump(...whole, record({ type: 80 }), statistics(231), statistics(1), type7({ lost: 3 }));
    const { stderr } = await esyctl(['smf', 'a', '--export', 'night', '--format', 'csv'], { cwd });
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringMatching(/^Passed over 1 record, .* type 80\./),
      'Decoded only the header of 2 records: type 115 subtype 1 and 231.',
      expect.stringMatching(/^SMF lost 3 records/),
    ]);
  });

  test('Parquet has dates, timestamps, large numbers and nulls', async () => {
    const bytes = withHugeCount();
    bytes.writeBigUInt64BE((BigInt(-Date.UTC(1900, 0, 1)) * 1000n + 1n) << 12n, bytes.readUInt32BE(32) + 148);
    const cwd = await exported(Buffer.concat([bytes, type30({ continuation: true })]));
    const columns = 'typeof(SMF30STD), SMF30STD, typeof(timestamp), timestamp, epoch_us(SMF30ISS), SMF30TEX';
    const rows = await query(cwd, `SELECT ${columns} FROM 'night/smf30.parquet'`);
    expect(rows[0]).toEqual(['DATE', '2026-01-31', 'TIMESTAMP', '2026-01-31 12:00:00', '1', '18446744073709551615']);
    expect(rows[1].at(-1)).toBe(null);
  });

  test('rows survive being spread over row groups', async () => {
    const piece = Buffer.concat(Array.from({ length: 100 }, (_, blocks) => type14({ blocks, dsname: `N${blocks}` })));
    const cwd = await exported(Buffer.concat(Array(600).fill(piece)));
    const joined = "'night/smf14.parquet' JOIN 'night/smf14-volume.parquet' USING (\"offset\")";
    expect(await query(cwd, `SELECT count(*) FROM ${joined} WHERE JFCBDSNM = 'N' || SMFEXCP`)).toEqual([['60000']]);
    expect(await query(cwd, "SELECT max(row_group_id) FROM parquet_metadata('night/smf14.parquet')")).toEqual([['1']]);
  });

  test.each(['csv', 'jsonl'])('%s has what --rows prints', async (format) => {
    const cwd = await exported(nightlyBatch(), '--format', format);
    const { stdout } = await esyctl(['smf', 'a', '--rows', '30.excp', '--format', format], { cwd });
    expect(readFileSync(join(cwd, `night/smf30-excp.${format}`), 'utf8')).toBe(stdout);
  });

  test('a failure leaves an earlier export as it was', async () => {
    const cwd = withDump(type14(), type30(), overrunning());
    put(cwd, { 'night/smf30.parquet': 'earlier' });
    expect((await esyctl(['smf', 'a', '--export', 'night'], { cwd })).code).toBe(1);
    expect(contents(join(cwd, 'night'))).toEqual({ 'smf30.parquet': 'earlier' });
  });

  test('no file has its name before the end, and Ctrl-C leaves none', async () => {
    const cwd = scratch();
    const child = start(process.execPath, [ESYCTL, 'smf', '-', '--export', '.', '--format', 'csv'], { cwd });
    child.stdin.write(Buffer.concat(Array(1000).fill(type14())));
    await vi.waitUntil(() => readdirSync(cwd).length === 2, 30_000);
    expect(readdirSync(cwd)).toEqual([expect.stringMatching(/^\..*\.tmp$/), expect.stringMatching(/^\..*\.tmp$/)]);
    child.kill('SIGINT');
    await once(child, 'close');
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('a file that is deleted on the way fails the export', async () => {
    const cwd = scratch();
    const child = start(process.execPath, [ESYCTL, 'smf', '-', '--export', '.'], { cwd });
    child.stdin.write(Buffer.concat(Array(3000).fill(type17())));
    await vi.waitUntil(() => readdirSync(cwd).length === 1, 30_000);
    rmSync(join(cwd, readdirSync(cwd)[0]));
    child.stdin.end();
    expect(await once(child, 'close')).toEqual([1, null]);
    expect(readdirSync(cwd)).toEqual([]);
  });
});
