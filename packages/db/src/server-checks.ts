/** Reads how the database server and its tables are set up, for `coursegit doctor`. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type SQL, sql } from "drizzle-orm";
import type { Db } from "./connection.ts";

export interface Table {
  name: string;
  columns: Record<string, { type: string }>;
}

/** The schema that the migrations in `folder` lead to. */
export function schemaTables(folder: string): Table[] {
  const snapshots = readdirSync(join(folder, "meta")).filter((name) => name.endsWith("_snapshot.json"));
  return Object.values(JSON.parse(readFileSync(join(folder, "meta", snapshots.sort().at(-1) ?? ""), "utf8")).tables);
}

export async function rowsOf<Row>(db: Db, query: SQL): Promise<Row[]> {
  return (await db.execute(query))[0] as unknown as Row[];
}

interface ServerFacts {
  now: Date;
  /** The offset from UTC of the time zone that a new connection starts in. */
  offsetMinutes: number;
  flushesLog: boolean;
  keepsBinlog: boolean;
  syncsBinlog: boolean;
}

export async function serverFacts(db: Db): Promise<ServerFacts> {
  const [row = {}] = await rowsOf<Record<string, unknown>>(
    db,
    sql`SELECT UTC_TIMESTAMP(3) AS now,
      TIMESTAMPDIFF(MINUTE, UTC_TIMESTAMP(), CONVERT_TZ(UTC_TIMESTAMP(), '+00:00', @@global.time_zone)) AS minutes,
      @@innodb_flush_log_at_trx_commit AS flushes, @@log_bin AS binlog, @@sync_binlog AS syncs`,
  );
  return {
    now: new Date(`${String(row.now).replace(" ", "T")}Z`),
    offsetMinutes: Number(row.minutes),
    flushesLog: [1, 3].includes(Number(row.flushes)),
    keepsBinlog: Number(row.binlog) === 1,
    syncsBinlog: Number(row.syncs) === 1,
  };
}

interface AlteredColumn {
  table: string;
  column: string;
  wanted: string;
  found: string;
}

/** Columns of text, bytes or times whose type or collation is not the schema's. */
export async function alteredColumns(db: Db, tables: Table[]): Promise<AlteredColumn[]> {
  const rows = await rowsOf<{ name: string; type: string }>(
    db,
    sql`SELECT CONCAT(table_name, '.', column_name) AS name,
      CONCAT(column_type, IFNULL(CONCAT(' CHARACTER SET ', character_set_name, ' COLLATE ', collation_name), '')) AS type
      FROM information_schema.columns WHERE table_schema = DATABASE()`,
  );
  const types = new Map(rows.map(({ name, type }) => [String(name), String(type)]));
  return tables.flatMap(({ name: table, columns }) =>
    Object.entries(columns).flatMap(([column, { type: wanted }]) => {
      const found = types.get(`${table}.${column}`);
      const isAltered = found && /^(varbinary|varchar|text|datetime)/.test(wanted) && found !== wanted;
      return isAltered ? [{ table, column, wanted, found }] : [];
    }),
  );
}

export async function tablesWithoutTransactions(db: Db, tables: Table[]): Promise<string[]> {
  const ours = tables.map(({ name }) => name);
  const query = sql`SELECT table_name AS name FROM information_schema.tables
    WHERE table_schema = DATABASE() AND engine <> 'InnoDB'`;
  return (await rowsOf<{ name: string }>(db, query)).map(({ name }) => name).filter((name) => ours.includes(name));
}
