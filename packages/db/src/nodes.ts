/** Finds a connection on whichever database node answers, and stays with that node until it fails. */
import type { Socket } from "node:net";
import type { DatabaseSettings } from "@coursegit/core/settings";
import { createPool, type Pool, type PoolConnection } from "mysql2/promise";
import { type Address, addressesOf, driverOptions } from "./driver-options.ts";

export interface Lease {
  connection: PoolConnection;
  /** Drops the connection, and turns to the next node. */
  dropAndFailOver(): void;
}

interface Nodes {
  count: number;
  acquire(): Promise<Lease>;
  close(): Promise<void>;
}

/**
 * A machine that is switched off does not refuse a connection: it never answers. So after this many milliseconds the
 * next node is tried as well, long before the time limit.
 */
const HEAD_START = 500;

/** Run on each new connection. */
const CONNECTION_SETUP = [
  // A fixed mode: NO_BACKSLASH_ESCAPES would undo the driver's quoting, and a lax mode would cut values short.
  "SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', autocommit = 1",
  // Takes no gap locks, so pushes to different repositories never wait for each other.
  "SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED",
  // A Galera node first applies all that the cluster has committed. Without it a revoked key would work a little longer.
  "SET wsrep_sync_wait = 7",
];

export function openNodes(settings: DatabaseSettings, connectionLimit: number): Nodes {
  const timeout = settings.timeoutSeconds * 1000;
  const sockets = new Set<Socket>();
  const prepared = new WeakSet<object>();
  const addresses = addressesOf(settings);
  const pools: (Pool | undefined)[] = [];
  let preferred = 0;

  async function leaseFrom(index: number): Promise<Lease> {
    // Made on first use, so that a certificate file that cannot be read is an outage like any other.
    pools[index] ??= createPool({ ...driverOptions(settings, addresses[index] as Address, sockets), connectionLimit });
    const connection = await pools[index].getConnection();
    if (!prepared.has(connection.connection)) {
      await within(timeout, prepare(connection), () => {}).catch((error) => {
        connection.destroy();
        throw error;
      });
      prepared.add(connection.connection);
    }
    return {
      connection,
      dropAndFailOver() {
        connection.destroy();
        if (preferred === index) preferred = (index + 1) % addresses.length;
      },
    };
  }

  function acquire(): Promise<Lease> {
    const first = preferred;
    const faults: unknown[] = [];
    let [asked, wanted] = [0, true];
    let timer: NodeJS.Timeout | undefined;
    const giveUp = (): void => {
      wanted = false;
      clearTimeout(timer);
    };
    const race = new Promise<Lease>((resolve, reject) => {
      function askNext(): void {
        clearTimeout(timer);
        if (!wanted || asked === addresses.length) return;
        const index = (first + asked++) % addresses.length;
        if (asked < addresses.length) timer = setTimeout(askNext, HEAD_START);
        leaseFrom(index).then(
          (lease) => {
            if (!wanted) return lease.connection.release();
            giveUp();
            if (preferred === first) preferred = index;
            resolve(lease);
          },
          (error) => (faults.push(error) === addresses.length ? reject(faults[0]) : askNext()),
        );
      }
      askNext();
    });
    return within(timeout, race, giveUp);
  }

  return {
    count: addresses.length,
    acquire,
    async close() {
      await within(HEAD_START, Promise.allSettled(pools.map((pool) => pool?.end())), () => {}).catch(() => {});
      for (const socket of sockets) socket.destroy();
    },
  };
}

async function prepare(connection: PoolConnection): Promise<void> {
  for (const sql of CONNECTION_SETUP) {
    await connection.query(sql).catch((error) => {
      if (error.code !== "ER_UNKNOWN_SYSTEM_VARIABLE") throw error;
    });
  }
}

/** Rejects with ETIMEDOUT and calls `abandon` if `work` takes too long. */
export function within<T>(milliseconds: number, work: Promise<T>, abandon: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(Object.assign(new Error(`the database did not answer in ${milliseconds} ms`), { code: "ETIMEDOUT" }));
      abandon();
    }, milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
