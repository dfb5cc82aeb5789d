/**
 * Lets the look-ups of requests that arrive together share one statement, whose fixed cost is most of a request's.
 * Nothing is cached or shared between them: each has a row of its own, read after it was asked for.
 */
import { type SQL, sql } from "drizzle-orm";
import { type Db, oncePerPool } from "./connection.ts";

/** The types of keys, each as the column that it is compared with has it. Otherwise no index would be used. */
export const KEY_TYPE = {
  number: "BIGINT",
  name: "VARCHAR(255) CHARACTER SET ascii COLLATE ascii_general_ci",
  bytes: "VARBINARY(255)",
} as const;

const MAX_BATCH = 200;

/** A query selects `n` from `table`, which has a row for each look-up, and joins at most one row to each. */
export type AskedKeys<Key extends string> = Record<Key, SQL> & { table: SQL; n: SQL<number> };

export type LookUp<Key extends string, Row> = (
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

  const queue = oncePerPool((db) => {
    const query = build(db, asked);
    let open: { keys: object[]; rows: Promise<Map<number, Row>> } | undefined;

    async function send(keys: object[]): Promise<Map<number, Row>> {
      await new Promise(setImmediate);
      if (open?.keys === keys) open = undefined;
      const rows = await query.execute({ keys: JSON.stringify(keys) });
      return new Map(rows.map((row) => [row.n, row]));
    }

    return async (wanted: object) => {
      if (!open || open.keys.length === MAX_BATCH) {
        const keys: object[] = [];
        open = { keys, rows: send(keys) };
      }
      const n = open.keys.push(wanted);
      return (await open.rows).get(n);
    };
  });
  // A missing key is NULL on every server. A JSON null is the text "null" on some.
  return (db, keys) => queue(db)(Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== null)));
}
