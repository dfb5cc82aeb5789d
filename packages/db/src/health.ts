import { sql } from "drizzle-orm";
import type { Db } from "./connection.ts";

/** Rejects if the database does not answer. */
export async function ping(db: Db): Promise<void> {
  await db.execute(sql`SELECT 1`);
}
