import pg from 'pg';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { getOrInsert } from '../core/maps.js';
import {
  StoreBusy,
  type AtOnceOptions,
  type Engine,
  type EngineOptions,
  type Parameter,
  type Query,
} from './engine.js';
import { isRefusal, PostgresConnection, SERVER_PATIENCE } from './postgres-connection.js';

/**
 * The longest that one statement waits for a lock, in milliseconds. The store repeats it until `busyTimeout` is used
 * up. A healthy server thus answers soon whatever the settings, so silence means that it is cut off, and the
 * client's other calls can go on between the tries.
 */
const MAX_LOCK_WAIT = 250;

/** Each client has a channel of its own, named after its token, so that it hears nothing that is meant for others. */
const CHANNEL_PREFIX = 'esy_';

const BEGIN = 'BEGIN ISOLATION LEVEL READ COMMITTED';

/** Makes the commit wait for the disk, and keeps a stricter setting of the server's. */
const COMMIT_DURABLY = `SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`;

export async function openPostgres(url: string, { busyTimeout, onLoss }: EngineOptions): Promise<Engine> {
  // The part before the @ and the query can each hold a password.
  const name = url.replace(/\/\/.*@/s, '//').replace(/[?#].*/s, '');
  const connection = await PostgresConnection.open(clientConfig(url), name, busyTimeout);
  connection.onLoss = onLoss;
  const prepared = new Map<string, { name: string; text: string }>();
  const namesForExecute = new Map<string, string>();
  const ownTokens = new Set<string>();
  let hasVersionTable = false;

  async function send(query: pg.QueryConfig): Promise<pg.QueryResult> {
    try {
      return await connection.send(query);
    } catch (error) {
      throw isRefusal(error) ? explain(error, name, busyTimeout) : error;
    }
  }

  async function rows<Row>(...[text, ...parameters]: Query): Promise<Row[]> {
    const statement = getOrInsert(prepared, text, () => ({
      name: `esy${prepared.size}`,
      text: numberPlaceholders(text),
    }));
    const values = parameters.map((value) => (typeof value === 'string' ? encodeText(value) : value));
    const result = await send({ ...statement, values });
    return result.rows as Row[];
  }

  async function run(...query: Query): Promise<void> {
    await rows(...query);
  }

  /** Sends statements without parameters in one message, and gives the result of each. */
  async function command(...statements: string[]): Promise<pg.QueryResult[]> {
    return [await send({ text: statements.join('; ') })].flat();
  }

  /** A query as a statement for `command`. It is prepared once, since planning would take longer than running it. */
  async function asExecute([text, ...parameters]: Query): Promise<string> {
    let statementName = namesForExecute.get(text);
    if (statementName === undefined) {
      statementName = `esy_execute${namesForExecute.size}`;
      await command(`PREPARE ${statementName} AS ${numberPlaceholders(text)}`);
      namesForExecute.set(text, statementName);
    }
    return `EXECUTE ${statementName} (${parameters.map(literal).join()})`;
  }

  async function rollback(): Promise<void> {
    if (connection.isOpen) await command('ROLLBACK').catch(() => undefined);
  }

  return {
    name,
    clustered: '',
    rows,
    run,
    // The server would take a holder that is too busy to read a large result for one that is cut off.
    async manyRows<Row>(...query: Query) {
      if (!connection.holdsLocks) return rows<Row>(...query);
      await command('SET tcp_user_timeout = 0');
      try {
        return await rows<Row>(...query);
      } finally {
        // In a transaction that has failed, the rollback does this.
        await command(`SET tcp_user_timeout = ${SERVER_PATIENCE}`).catch(() => undefined);
      }
    },
    // Each later statement sees all that the key's previous owner committed.
    async begin(key, { durable }) {
      await command(BEGIN, takeKey(key), ...(durable ? [COMMIT_DURABLY] : []));
    },
    async commit() {
      await command('COMMIT');
    },
    rollback,
    async writeAtOnce<Row>(key: string, query: Query, { skipIfBusy = false, thenWake }: AtOnceOptions = {}) {
      const opening = [BEGIN, ...(skipIfBusy ? ['SET LOCAL lock_timeout = 1'] : []), takeKey(key)];
      const statements = [await asExecute(query)];
      if (thenWake) statements.push(await asExecute(notification(thenWake)));
      try {
        const results = await command(...opening, ...statements, 'COMMIT');
        return results[opening.length]?.rows as Row[];
      } catch (error) {
        await rollback();
        if (skipIfBusy && error instanceof StoreBusy) return [];
        throw error;
      }
    },
    async version() {
      // Not to_regclass: within a transaction it can answer from a cache that predates another's CREATE TABLE.
      const [found] = await rows<{ schema: string }>(
        `SELECT quote_ident(schemaname) AS schema FROM pg_tables WHERE tablename = 'esy_schema' AND schemaname = ANY (current_schemas(false))
         ORDER BY array_position(current_schemas(false), schemaname)`,
      );
      if (!found) return 0;
      hasVersionTable = true;
      // A user with a schema of their own must not begin a second store there, with locks that exclude nobody.
      await run(`SELECT set_config('search_path', ?, false)`, found.schema);
      const [row] = await rows<{ version: number }>('SELECT version FROM esy_schema');
      return row?.version ?? 0;
    },
    // CREATE TABLE IF NOT EXISTS would refuse a user who may write to the tables but not create any.
    async setVersion(version) {
      if (!hasVersionTable) await command('CREATE TABLE esy_schema (version INTEGER NOT NULL)');
      await command('DELETE FROM esy_schema', `INSERT INTO esy_schema VALUES (${version})`);
    },
    async prepare() {
      await command(sessionSettings(busyTimeout));
    },
    async stayAlive(token) {
      await run(`SELECT pg_advisory_lock(${lockId('?')})`, token);
      ownTokens.add(token);
      connection.holdsLocks = true;
    },
    async isAlive(token) {
      // A connection is always granted its own locks.
      if (ownTokens.has(token)) return true;
      const query = `SELECT pg_try_advisory_xact_lock_shared(${lockId('?')}) AS free`;
      const [probe] = await rows<{ free: boolean }>(query, token);
      return probe?.free === false;
    },
    clearDead: () => Promise.resolve(),
    wake: (...query) => run(...notification(query)),
    async listen(token, onWake) {
      await command(`LISTEN ${pg.escapeIdentifier(CHANNEL_PREFIX + token)}`);
      connection.client.removeAllListeners('notification').on('notification', onWake);
    },
    async unlisten() {
      await command('UNLISTEN *');
    },
    close: () => connection.close(),
  };
}

function clientConfig(url: string): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  types.setTypeParser(pg.types.builtins.TEXT, decodeText);
  return {
    connectionString: url,
    fallback_application_name: 'esy-views',
    keepAlive: true,
    keepAliveInitialDelayMillis: 5000,
    types,
  };
}

function sessionSettings(busyTimeout: number): string {
  const timeout = Math.max(busyTimeout, 1);
  const lockWaits = Math.ceil(timeout / MAX_LOCK_WAIT);
  const settings = {
    lock_timeout: Math.ceil(timeout / lockWaits),
    // A plan that was made while a table was small must not go on scanning it when it is large.
    enable_seqscan: 'off',
    jit: 'off',
    // A holder keeps its locks however long it is idle, stopped or kept waiting, whatever the server's own limits.
    statement_timeout: 0,
    transaction_timeout: 0,
    idle_session_timeout: 0,
    idle_in_transaction_session_timeout: 0,
    // A holder that is cut off loses them after SERVER_PATIENCE, which the keep-alive seconds add up to.
    tcp_keepalives_idle: 30,
    tcp_keepalives_interval: 10,
    tcp_keepalives_count: 3,
    tcp_user_timeout: SERVER_PATIENCE,
  };
  const pairs = Object.entries(settings).map(([name, value]) => `('${name}', '${value}')`);
  return `SELECT set_config(name, value, false) FROM (VALUES ${pairs.join()}) AS wanted (name, value) JOIN pg_settings USING (name)`;
}

function takeKey(key: string): string {
  return `SELECT pg_advisory_xact_lock(${lockId(literal(key))})`;
}

function lockId(text: string): string {
  return `hashtextextended('esy-views ' || ${text}, 0)`;
}

function notification([text, ...parameters]: Query): Query {
  return [`SELECT pg_notify('${CHANNEL_PREFIX}' || client, '') FROM (${text}) AS listeners`, ...parameters];
}

function numberPlaceholders(text: string): string {
  let count = 0;
  return text.replace(/\?/g, () => `$${++count}`);
}

function literal(value: Parameter): string {
  return typeof value === 'string' ? pg.escapeLiteral(encodeText(value)) : String(value);
}

/** PostgreSQL's text cannot hold NUL, so U+0001 escapes it, and itself. */
function encodeText(text: string): string {
  return text.replaceAll('\u0001', '\u00011').replaceAll('\0', '\u00010');
}

function decodeText(text: string): string {
  return text.replaceAll('\u00010', '\0').replaceAll('\u00011', '\u0001');
}

const LOCK_NOT_AVAILABLE = '55P03';
const DEADLOCK_DETECTED = '40P01';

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
  if (cause.code === LOCK_NOT_AVAILABLE || cause.code === DEADLOCK_DETECTED) return new StoreBusy(name, busyTimeout);
  const finding = FINDINGS.find(([pattern]) => pattern.test(cause.code ?? ''))?.[1] ?? 'failed.';
  return new Fault(INTERNAL_ERROR, `The store ${name} ${finding} Nothing was changed (${cause.message}).`, { cause });
}
