/**
 * Lets the look-ups of requests that arrive together share one SQL statement, because a statement's fixed cost is most
 * of what a request costs. Nothing is cached: each look-up gets a row of its own, which is read after it was asked for.
 */
import DataLoader from "dataloader";
import { type SQL, sql } from "drizzle-orm";
import { type Db, oncePerPool } from "./connection.ts";

/** The SQL types of keys. A key must have the type of the column that it is compared with, or the index is not used. */
export const KEY_TYPE = {
  number: "BIGINT",
  name: "VARCHAR(255) CHARACTER SET ascii COLLATE ascii_general_ci",
  bytes: "VARBINARY(255)",
} as const;

const MAX_BATCH = 200;

/**
 * `table` has a row for each look-up, with its keys and its number `n`. A query selects `n` from it, and joins at most
 * one row to each.
 */
type AskedKeys<Key extends string> = Record<Key, SQL> & { table: SQL; n: SQL<number> };

type LookUp<Key extends string, Row> = (
  db: Db,
  keys: Record<Key, string | number | null>,
) => Promise<Omit<Row, "n"> | undefined>;

export function sharedLookUp<Key extends string, Row extends { n: number }>(
  types: Record<Key, (typeof KEY_TYPE)[keyof typeof KEY_TYPE]>,
  build: (db: Db, asked: AskedKeys<Key>) => { execute(values: Record<string, unknown>): Promise<Row[]> },
): LookUp<Key, Row> {
  const columns = Object.entries(types).map(([key, type]) => `\`${key}\` ${type} PATH '$.${key}'`);
  const asked = {
    ...Object.fromEntries(Object.keys(types).map((key) => [key, sql.raw(`asked.\`${key}\``)])),
    n: sql`asked.n`,
    table: sql`JSON_TABLE(${sql.placeholder("keys")}, '$[*]' COLUMNS (n FOR ORDINALITY, ${sql.raw(columns.join(", "))})) asked`,
  } as AskedKeys<Key>;

  const loaderOf = oncePerPool((db) => {
    const query = build(db, asked);
    async function lookUpAll(keys: readonly object[]): Promise<(Row | undefined)[]> {
      const rows = await query.execute({ keys: JSON.stringify(keys) });
      const byNumber = new Map(rows.map((row) => [row.n, row]));
      return keys.map((_, index) => byNumber.get(index + 1));
    }
    // With setImmediate, a batch takes in every request that this turn of the event loop has read.
    return new DataLoader(lookUpAll, { cache: false, maxBatchSize: MAX_BATCH, batchScheduleFn: setImmediate });
  });
  // Null keys are left out of the JSON. Every server reads a missing key as NULL, but some read a JSON null as the text
  // "null".
  return (db, keys) =>
    loaderOf(db).load(Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== null)));
}
