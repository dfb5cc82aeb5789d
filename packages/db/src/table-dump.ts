/** Reads and writes whole tables for backups. It asks the server which tables there are, so that none is missed. */
import type { DatabaseSettings } from "@coursegit/core/settings";
import { drizzle } from "drizzle-orm/mysql2";
import type { Connection as StreamingConnection } from "mysql2";
import type { PoolConnection, RowDataPacket } from "mysql2/promise";
import type { Db } from "./connection.ts";
import { openNodes } from "./nodes.ts";
import { adaptDefinition } from "./table-definitions.ts";

interface Column {
  name: string;
  /** Its values are written in hex. */
  binary: boolean;
}

/** Every value as text, so that no number is rounded. */
export type DumpedRow = (string | null)[];

export interface TableShape {
  name: string;
  /** Without the generated ones. */
  columns: Column[];
}

export type DumpConnection = ReturnType<typeof dumpConnectionOn>;

const BATCH_BYTES = 500_000;

/**
 * Gives `work` one connection to one node, with no time limit on statements. What it has not committed is rolled back.
 */
export async function withDumpConnection<T>(
  settings: DatabaseSettings,
  work: (dump: DumpConnection) => Promise<T>,
): Promise<T> {
  const nodes = openNodes(settings, 1);
  try {
    return await work(dumpConnectionOn((await nodes.acquire()).connection));
  } finally {
    await nodes.close();
  }
}

function dumpConnectionOn(connection: PoolConnection) {
  const quote = (name: string): string => `\`${name.replaceAll("`", "``")}\``;
  const select = async (sql: string) =>
    (await connection.query<RowDataPacket[][]>({ sql, rowsAsArray: true }))[0] as unknown as string[][];
  const run = async (...statements: string[]): Promise<void> => {
    for (const statement of statements) await connection.query(statement);
  };
  return {
    db: drizzle({ client: connection, casing: "snake_case" }) as Db,

    /**
     * Starts a snapshot: every later read sees the data as it is now. It takes no lock, and needs no right but SELECT.
     */
    freeze: () =>
      run(
        "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
        "SET SESSION net_write_timeout = 3600, wait_timeout = 86400",
        "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY",
      ),

    async tables(): Promise<TableShape[]> {
      const tables: TableShape[] = [];
      for (const [name = "", type] of await select("SHOW FULL TABLES")) {
        if (type === "VIEW") continue;
        const columns = (await select(`SHOW COLUMNS FROM ${quote(name)}`))
          .filter((column) => !/(VIRTUAL|STORED) GENERATED/.test(String(column[5])))
          .map(([column = "", kind]) => ({
            name: column,
            binary: /^(\w*binary|\w*blob|bit|vector)\b/.test(String(kind)),
          }));
        tables.push({ name, columns });
      }
      return tables;
    },

    /**
     * The CREATE TABLE statement, with the next auto-increment value. Without that, a new user could get a deleted
     * user's ID, and inherit their repositories.
     */
    definition: async (table: string) => String((await select(`SHOW CREATE TABLE ${quote(table)}`))[0]?.[1]),

    rows({ name, columns }: TableShape): AsyncIterable<DumpedRow> {
      const values = columns.map((column) =>
        column.binary ? `HEX(CAST(${quote(column.name)} AS BINARY))` : `CAST(${quote(column.name)} AS CHAR)`,
      );
      const sql = `SELECT ${values.join(", ")} FROM ${quote(name)}`;
      const streaming = connection.connection as unknown as StreamingConnection;
      const rows = streaming.query({ sql, rowsAsArray: true }).stream();
      // The driver does not tell a streaming query that the connection is lost, so its reader would wait for ever.
      const lost = (error: Error) => rows.destroy(error);
      streaming.once("error", lost);
      return rows.once("close", () => streaming.off("error", lost));
    },

    hasRows: async (table: string) => (await select(`SELECT 1 FROM ${quote(table)} LIMIT 1`)).length > 0,

    /** Also turns off foreign key checks, so that the tables can then be made and filled in any order. */
    async dropTables(names: string[]): Promise<void> {
      await run("SET foreign_key_checks = 0, sql_mode = CONCAT(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO')");
      await run(`DROP TABLE IF EXISTS ${names.map(quote).join(", ")}`);
    },

    /** The definition may come from the other kind of server. */
    async createTable(definition: string): Promise<void> {
      const collations = new Set((await select("SHOW COLLATION")).map(([name]) => String(name)));
      await run(adaptDefinition(definition, collations));
    },

    async insert({ name, columns }: TableShape, rows: AsyncIterable<DumpedRow> | DumpedRow[]): Promise<void> {
      const start = `INSERT INTO ${quote(name)} (${columns.map((column) => quote(column.name)).join(", ")}) VALUES `;
      let batch = "";
      for await (const row of rows) {
        const values = row.map((value, at) =>
          value !== null && columns[at]?.binary ? Buffer.from(value, "hex") : value,
        );
        batch += `${batch ? "," : ""}(${connection.escape(values)})`;
        if (batch.length < BATCH_BYTES) continue;
        await run(start + batch);
        batch = "";
      }
      if (batch) await run(start + batch);
    },

    begin: () => run("BEGIN"),
    commit: () => run("COMMIT"),
    rollback: () => run("ROLLBACK"),
  };
}
