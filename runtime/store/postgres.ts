import pg from 'pg';
import { Fault } from '../core/error.js';
import { codeOf, messageOf } from '../core/wording.js';
import { stayedBusy, type Engine, type EngineOptions, type Parameter } from './engine.js';

const CHANNEL = 'esy_views';

/** A server that has not answered for this long beyond `busyTimeout` counts as gone. */
const SILENCE = 15_000;

export async function openPostgres(url: string, { busyTimeout, onLoss }: EngineOptions): Promise<Engine> {
  // The part before the @ and the query can each hold a password.
  const name = url.replace(/\/\/.*@/s, '//').replace(/[?#].*/s, '');
  const client = await connect(url, name, busyTimeout);
  const prepared = new Map<string, { name: string; text: string }>();
  const own = new Set<string>();
  let isOpen = true;

  function lose(): void {
    if (!isOpen) return;
    isOpen = false;
    client.connection.stream.destroy();
    onLoss();
  }
  client.on('error', lose).on('end', lose);

  async function send<Row>(query: pg.QueryConfig): Promise<Row[]> {
    // An idle connection must not keep the process running, and a busy one must.
    client.ref();
    try {
      return (await client.query(query)).rows as Row[];
    } catch (cause) {
      // Classes 08 and 57P end the connection. The severity would say so too, but it comes in the server's language.
      if (cause instanceof pg.DatabaseError && !/^(?:08|57P)/.test(cause.code ?? ''))
        throw explain(cause, name, busyTimeout);
      lose();
      const doubt = query.text === 'COMMIT' ? 'The call may or may not have taken effect' : 'Nothing was changed';
      throw new Fault(
        799,
        `The connection to the store ${name} broke (${messageOf(cause)}). ${doubt}; the next call connects again.`,
        { cause },
      );
    } finally {
      client.unref();
    }
  }

  function rows<Row>(text: string, ...parameters: Parameter[]): Promise<Row[]> {
    let statement = prepared.get(text);
    let count = 0;
    if (!statement)
      prepared.set(text, (statement = { name: `esy${prepared.size}`, text: text.replace(/\?/g, () => `$${++count}`) }));
    return send({
      ...statement,
      values: parameters.map((value) => (typeof value === 'string' ? encodeText(value) : value)),
    });
  }
  const run = async (text: string, ...parameters: Parameter[]): Promise<void> => {
    await rows(text, ...parameters);
  };
  const command = async (text: string): Promise<void> => {
    await send({ text });
  };

  return {
    name,
    clustered: '',
    rows,
    run,
    // One round trip. Each later statement then sees all that the key's previous owner committed.
    begin: (key) =>
      command(
        `BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(${lockId(pg.escapeLiteral(encodeText(key)))})`,
      ),
    commit: () => command('COMMIT'),
    rollback: () => (isOpen ? command('ROLLBACK').catch(() => undefined) : Promise.resolve()),
    async version() {
      // Not to_regclass: within a transaction it can answer from a cache that predates another's CREATE TABLE.
      const [found] = await rows<{ schema: string }>(
        `SELECT quote_ident(schemaname) AS schema FROM pg_tables WHERE tablename = 'esy_schema' AND schemaname = ANY (current_schemas(false))
         ORDER BY array_position(current_schemas(false), schemaname)`,
      );
      if (!found) return 0;
      // A user with a schema of their own must not begin a second store there, with locks that exclude nobody.
      await run(`SELECT set_config('search_path', ?, false)`, found.schema);
      return (await rows<{ version: number }>('SELECT version FROM esy_schema'))[0]?.version ?? 0;
    },
    setVersion: (version) =>
      command(
        `CREATE TABLE IF NOT EXISTS esy_schema (version INTEGER NOT NULL); DELETE FROM esy_schema; INSERT INTO esy_schema VALUES (${version})`,
      ),
    prepare: () => command(sessionSettings(busyTimeout)),
    async stayAlive(token) {
      await run(`SELECT pg_advisory_lock(${lockId('?')})`, token);
      own.add(token);
    },
    async isAlive(token) {
      // A connection is always granted its own locks.
      if (own.has(token)) return true;
      const [probe] = await rows<{ free: boolean }>(
        `SELECT pg_try_advisory_xact_lock_shared(${lockId('?')}) AS free`,
        token,
      );
      return probe?.free === false;
    },
    clearDead: () => Promise.resolve(),
    announce: () => command(`NOTIFY ${CHANNEL}`),
    async listen(onChange) {
      if (client.listenerCount('notification') > 0) return;
      await command(`LISTEN ${CHANNEL}`);
      client.on('notification', onChange);
    },
    // A stopped process that went on listening would leave notifications unread, and be taken for cut off.
    async unlisten() {
      client.removeAllListeners('notification');
      await command(`UNLISTEN ${CHANNEL}`);
    },
    async close() {
      if (!isOpen) return;
      isOpen = false;
      client.ref();
      const silence = setTimeout(() => client.connection.stream.destroy(), 2000);
      await client.end();
      clearTimeout(silence);
    },
  };
}

/** pg has these two methods, and its types lack them. */
type Client = pg.Client & { ref(): void; unref(): void };

async function connect(url: string, name: string, busyTimeout: number): Promise<Client> {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  types.setTypeParser(pg.types.builtins.TEXT, decodeText);
  let client: Client | undefined;
  try {
    client = new pg.Client({
      connectionString: url,
      fallback_application_name: 'esy-views',
      connectionTimeoutMillis: Math.max(busyTimeout, 1000),
      query_timeout: busyTimeout + SILENCE,
      keepAlive: true,
      keepAliveInitialDelayMillis: 5000,
      types,
    }) as Client;
    await client.connect();
    return client;
  } catch (error) {
    client?.connection.stream.destroy();
    // An error about the URL carries the URL, so only its code and message are passed on.
    const cause = Object.assign(new Error(messageOf(error) || codeOf(error)), { code: codeOf(error) });
    const remedy = 'Check that the server runs, and the address, database, user, password and sslmode in the URL.';
    throw new Fault(799, `Cannot connect to the store ${name}: ${cause.message}. ${remedy}`, { cause });
  }
}

function sessionSettings(busyTimeout: number): string {
  const settings = {
    lock_timeout: Math.max(busyTimeout, 1),
    // A plan that was made while a table was small must not go on scanning it when it is large.
    enable_seqscan: 'off',
    jit: 'off',
    // A holder keeps its locks however long it is idle, stopped or kept waiting, whatever the server's own limits.
    statement_timeout: 0,
    transaction_timeout: 0,
    idle_session_timeout: 0,
    idle_in_transaction_session_timeout: 0,
    // One that is cut off loses them after a minute, well after it has noticed.
    tcp_keepalives_idle: 30,
    tcp_keepalives_interval: 10,
    tcp_keepalives_count: 3,
    tcp_user_timeout: 60_000,
  };
  const pairs = Object.entries(settings).map(([name, value]) => `('${name}', '${value}')`);
  return `SELECT set_config(name, value, false) FROM (VALUES ${pairs.join()}) AS wanted (name, value) JOIN pg_settings USING (name)`;
}

function lockId(text: string): string {
  return `hashtextextended('esy-views ' || ${text}, 0)`;
}

/** PostgreSQL's text cannot hold NUL, so U+0001 escapes it, and itself. */
function encodeText(text: string): string {
  return text.replaceAll('\u0001', '\u00011').replaceAll('\0', '\u00010');
}

function decodeText(text: string): string {
  return text.replaceAll('\u00010', '\0').replaceAll('\u00011', '\u0001');
}

const FINDINGS: [code: RegExp, finding: string][] = [
  [/^25006/, 'is read-only. Connect to a server that takes writes.'],
  [/^53100/, 'cannot be written, as its disk is full. Free some space.'],
  [
    /^(?:42501|3F000)/,
    'refuses this user. Let it create tables, or grant it SELECT, INSERT, UPDATE and DELETE on the esy_ tables that exist.',
  ],
  [/^22P05/, 'cannot hold this text. Use a database with the encoding UTF8.'],
  [/^(?:XX00[12]|42P01|42703)/, 'is damaged. Restore it from a backup.'],
];

function explain(cause: pg.DatabaseError, name: string, busyTimeout: number): Fault {
  if (cause.code === '55P03' || cause.code === '40P01') return stayedBusy(name, busyTimeout);
  const finding = FINDINGS.find(([pattern]) => pattern.test(cause.code ?? ''))?.[1] ?? 'failed.';
  return new Fault(799, `The store ${name} ${finding} Nothing was changed (${cause.message}).`, { cause });
}
