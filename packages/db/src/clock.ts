/** Times by the database's clock, for queues that several gateways share. */
import { type SQL, sql } from "drizzle-orm";

export const NOW = sql`UTC_TIMESTAMP(3)`;
export const inSeconds = (seconds: number): SQL => sql`${NOW} + INTERVAL ${seconds} SECOND`;
