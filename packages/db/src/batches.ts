/** Splits large statements into small ones. */
import type { SQL } from "drizzle-orm";
import type { MySqlTable } from "drizzle-orm/mysql-core";
import type { Db } from "./connection.ts";

const BATCH = 5000;

/** Deletes a batch at a time, so that locks are held briefly. Returns how many rows it deleted. */
export async function deleteInBatches(db: Db, table: MySqlTable, condition: SQL | undefined): Promise<number> {
  for (let total = 0; ; ) {
    const [{ affectedRows }] = await db.delete(table).where(condition).limit(BATCH);
    total += affectedRows;
    if (affectedRows < BATCH) return total;
  }
}

const VALUES_AT_ONCE = 500;

/** Splits values for several statements, each small enough that building it does not hold up other requests. */
export function* batches<T>(items: T[]): Generator<T[]> {
  for (let at = 0; at < items.length; at += VALUES_AT_ONCE) yield items.slice(at, at + VALUES_AT_ONCE);
}
