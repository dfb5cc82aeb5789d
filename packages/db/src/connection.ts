/** The pool behind drizzle: UTC on both ends, a time limit on every statement, and retries where they are safe. */

import { setTimeout as sleep } from "node:timers/promises";
import { currentCallerKey, onBehalfOf } from "@coursegit/core/caller-key";
import { perKeyQueue } from "@coursegit/core/fair-queue";
import { rootCause } from "@coursegit/core/fault";
import type { DatabaseSettings } from "@coursegit/core/settings";
import { drizzle, type MySql2Database } from "drizzle-orm/mysql2";
import type { Pool, QueryError } from "mysql2/promise";
import { keepWhileAlive } from "./keep-while-alive.ts";
import { type Lease, openNodes, within } from "./nodes.ts";

/** The database, or a transaction in it. */
export type Db = MySql2Database;

interface Database {
  db: Db;
  close(): Promise<void>;
}

interface Statement {
  sql: string;
  rowsAsArray?: boolean;
}

const ATTEMPTS = 8;

/** A Galera node that is joining or cut off, or that could not catch up. It has not run the statement. */
const NOT_READY = ["ER_UNKNOWN_COM_ERROR", "ER_LOCK_WAIT_TIMEOUT"];
/** The server is shutting down, or has killed the statement or the connection. */
const CUT_SHORT = [1053, 1317, 1927];

/**
 * The errors after which the work may be repeated on another node, each with the milliseconds for which that is worth
 * trying.
 */
const repeatable = new WeakMap<object, number>();

export interface DatabaseOptions {
  connectionLimit?: number;
  /** Has the server roll a transaction back if this process freezes in it. It costs two statements for each. */
  releaseLocksIfFrozen?: boolean;
}

export function openDatabase(settings: DatabaseSettings, options: DatabaseOptions = {}): Database {
  const timeout = settings.timeoutSeconds * 1000;
  const nodes = openNodes(settings, options.connectionLimit ?? 10);

  /**
   * `commits` says that the statement changes data for good. If its connection is lost, it may have done so without our
   * hearing of it, so it is never sent again.
   */
  async function run(lease: Lease, { sql, rowsAsArray }: Statement, values: unknown[], commits: boolean) {
    try {
      // Drizzle's own typeCast is left out: `dateStrings` does the same, without a callback for each value.
      return await within(timeout, lease.connection.query({ sql, rowsAsArray }, values), () => {});
    } catch (error) {
      const { code = "", errno = 0, sqlState } = error as QueryError;
      const lost = sqlState === undefined || CUT_SHORT.includes(errno);
      if (!lost && !NOT_READY.includes(code)) throw error;
      lease.dropAndFailOver();
      if (nodes.count > 1 && !(lost && commits)) repeatable.set(error as object, timeout * 1.5);
      throw error;
    }
  }

  function query(statement: Statement, values: unknown[]): Promise<unknown> {
    return retrying(async () => {
      const lease = await nodes.acquire();
      const commits = !/^[\s(]*(select|show)\b/i.test(statement.sql);
      return run(lease, statement, values, commits).finally(() => lease.connection.release());
    });
  }

  const client = {
    query,
    execute: (sql: string, values: unknown[]) => query({ sql }, values),
    /** For a transaction. */
    async getConnection() {
      const lease = await nodes.acquire();
      const send = (sql: string) => run(lease, { sql }, [], false);
      const release = options.releaseLocksIfFrozen
        ? await keepWhileAlive(lease.connection, send, settings.timeoutSeconds)
        : () => lease.connection.release();
      return {
        query: (statement: Statement, values: unknown[]) =>
          run(lease, statement, values, statement.sql === "commit").catch((error) => {
            // Drizzle forgets the connection if `begin` fails, and lets a failed rollback hide the fault before it.
            if (statement.sql === "begin" || statement.sql === "rollback") lease.connection.destroy();
            if (statement.sql !== "rollback") throw error;
            return [[]];
          }),
        release,
      };
    },
  };
  return { db: drizzle({ client: client as unknown as Pool, casing: "snake_case" }), close: nodes.close };
}

/**
 * Limits each caller's transactions. One keeps its connection while it waits for a row lock, so without a limit one
 * caller could take every connection of the pool.
 */
const transactionQueue = perKeyQueue(3, "changes of yours", 2000);

/** Runs `work` as one transaction, again if it loses a deadlock or its node. So `work` must be safe to repeat. */
export async function transaction<T>(db: Db, work: (tx: Db) => Promise<T>): Promise<T> {
  if ("rollback" in db) return work(db);
  const run = (): Promise<T> => retrying(() => db.transaction(work));
  const key = currentCallerKey();
  if (key === null) return run();
  const leave = await transactionQueue.enter(key);
  // What runs inside holds a connection and locks, so it must not wait behind this caller's other requests.
  return onBehalfOf(null, run).finally(leave);
}

/**
 * For a transaction that looks for a row, and inserts it if there is none. If another inserts it first, this runs again
 * and finds that row.
 */
export async function upserting<T>(db: Db, work: (tx: Db) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await transaction(db, work);
    } catch (error) {
      if (!isDuplicate(error) || attempt === ATTEMPTS) throw error;
    }
  }
}

/** Whether an update would set no column, which drizzle refuses. */
export function isEmpty(columns: object): boolean {
  return Object.values(columns).every((value) => value === undefined);
}

/** Builds a query once for each pool, because building costs drizzle more than running costs the server. */
export function oncePerPool<Query>(build: (db: Db) => Query): (db: Db) => Query {
  const built = new WeakMap<Db, Query>();
  return (db) => {
    const query = built.get(db) ?? build(db);
    built.set(db, query);
    return query;
  };
}

export function errorCode(error: unknown): string | undefined {
  return (rootCause(error) as { code?: string } | null)?.code;
}

export function isDuplicate(error: unknown): boolean {
  return errorCode(error) === "ER_DUP_ENTRY";
}

/** Galera reports a conflict with another node's commit as a deadlock. */
async function retrying<T>(work: () => Promise<T>): Promise<T> {
  const start = Date.now();
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      const elsewhere = Date.now() - start < (repeatable.get(rootCause(error) as object) ?? 0);
      if (!(elsewhere || errorCode(error) === "ER_LOCK_DEADLOCK") || attempt === ATTEMPTS) throw error;
      await sleep(Math.random() * 10 * attempt);
    }
  }
}
