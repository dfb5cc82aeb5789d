import { startsOf } from "@coursegit/core/prefixes";
import { type Column, or, type SQL, sql } from "drizzle-orm";

/** `isUnder` of core/prefixes.ts, as a condition for a delegate's lists. */
export function underPrefixes(name: Column | SQL, prefixes: string[]): SQL | undefined {
  const conditions = prefixes.flatMap((prefix) => [
    sql`${name} = ${prefix}`,
    ...startsOf(prefix).map((start) => sql`LEFT(${name}, ${start.length}) = ${start}`),
  ]);
  return or(sql`FALSE`, ...conditions);
}
