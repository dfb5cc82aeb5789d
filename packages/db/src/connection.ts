/** The pool behind drizzle: UTC on both ends, a time limit on every statement, and retries after deadlocks. */
import { setTimeout as sleep } from "node:timers/promises";
import type { DatabaseSettings } from "@coursegit/core/settings";
import { drizzle, type MySql2Database } from "drizzle-orm/mysql2";
import { createPool, type Pool, type PoolConnection } from "mysql2/promise";

/** The database, or a transaction in it. */
export type Db = MySql2Database;

export interface Database {
  db: Db;
  close(): Promise<void>;
}

interface Statement {
  sql: string;
  rowsAsArray?: boolean;
}

const ATTEMPTS = 8;

const SESSION = [
  // A fixed mode: NO_BACKSLASH_ESCAPES would undo the driver's quoting, and a lax mode would cut values short.
  "SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', autocommit = 1",
  // Takes no gap locks, so pushes to different repositories never wait for each other.
  "SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED",
];

export function openDatabase(settings: DatabaseSettings, connectionLimit = 10): Database {
  const timeout = settings.timeoutSeconds * 1000;
  const [host, port] = (settings.hosts?.[0] ?? "127.0.0.1").split(/:(?=\d+$)/);
  const pool = createPool({
    ...(settings.socket ? { socketPath: settings.socket } : { host, port: Number(port ?? 3306) }),
    database: settings.name,
    user: settings.user,
    password: settings.password,
    charset: "utf8mb4_bin",
    timezone: "Z",
    dateStrings: true,
    trace: false,
    connectionLimit,
    connectTimeout: timeout,
  });
  const prepared = new WeakSet<object>();

  async function acquire(): Promise<PoolConnection> {
    const pending = pool.getConnection();
    const connection = await within(timeout, pending, () => pending.then((late) => late.release()).catch(() => {}));
    if (!prepared.has(connection.connection)) {
      try {
        for (const sql of SESSION) await run(connection, { sql }, []);
      } catch (error) {
        connection.destroy();
        throw error;
      }
      prepared.add(connection.connection);
    }
    return connection;
  }

  // Drizzle's own typeCast is left out: `dateStrings` does the same, without a callback for each value.
  function run(connection: PoolConnection, { sql, rowsAsArray }: Statement, values: unknown[]): Promise<unknown> {
    return within(timeout, connection.query({ sql, rowsAsArray }, values), () => connection.destroy());
  }

  function query(statement: Statement, values: unknown[]): Promise<unknown> {
    return retrying(async () => {
      const connection = await acquire();
      return run(connection, statement, values).finally(() => connection.release());
    });
  }

  const client = {
    query,
    execute: (sql: string, values: unknown[]) => query({ sql }, values),
    async getConnection() {
      const connection = await acquire();
      return {
        query: (statement: Statement, values: unknown[]) => run(connection, statement, values),
        release: () => connection.release(),
      };
    },
  };
  return {
    db: drizzle({ client: client as unknown as Pool, casing: "snake_case" }),
    close: () => within(1000, pool.end(), () => {}).catch(() => {}),
  };
}

/** Runs `work` as one transaction, again if it loses a deadlock. So `work` must be safe to repeat. */
export function transaction<T>(db: Db, work: (tx: Db) => Promise<T>): Promise<T> {
  return "rollback" in db ? work(db) : retrying(() => db.transaction(work));
}

/** A transaction that looks for a row and inserts it if there is none. If another was first, it runs again and finds that. */
export async function upserting<T>(db: Db, work: (tx: Db) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await transaction(db, work);
    } catch (error) {
      if (!isDuplicate(error) || attempt === ATTEMPTS) throw error;
    }
  }
}

/** Drizzle refuses an update that sets nothing. */
export function isEmpty(columns: object): boolean {
  return Object.values(columns).every((value) => value === undefined);
}

/** Builds a query once for each pool, because building costs drizzle more than running costs the server. */
export function once<Query>(build: (db: Db) => Query): (db: Db) => Query {
  const built = new WeakMap<Db, Query>();
  return (db) => {
    const query = built.get(db) ?? build(db);
    built.set(db, query);
    return query;
  };
}

/** The driver's error. Drizzle's wrapper quotes the statement's values, which must stay out of logs. */
export function rootCause(error: unknown): unknown {
  return error instanceof Error && "params" in error && error.cause ? error.cause : error;
}

export function errorCode(error: unknown): string | undefined {
  return (rootCause(error) as { code?: string } | null)?.code;
}

export function isDuplicate(error: unknown): boolean {
  return errorCode(error) === "ER_DUP_ENTRY";
}

async function retrying<T>(work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (errorCode(error) !== "ER_LOCK_DEADLOCK" || attempt === ATTEMPTS) throw error;
      await sleep(Math.random() * 10 * attempt);
    }
  }
}

function within<T>(milliseconds: number, work: Promise<T>, abandon: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(Object.assign(new Error(`the database did not answer in ${milliseconds} ms`), { code: "ETIMEDOUT" }));
      abandon();
    }, milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
