/**
 * The database's part of a restore. A rollback cannot undo dropping or creating a table, so this also keeps the old
 * tables, to put them back after a failure.
 */
import { join } from "node:path";
import { faultText } from "@coursegit/core/fault";
import { throwRefusal } from "@coursegit/core/refusal";
import { MIGRATIONS_TABLE } from "@coursegit/db/migrations";
import type { DumpConnection, DumpedRow, TableShape } from "@coursegit/db/table-dump";
import { type BackupContents, readRows } from "./format.ts";

/** Makes the backup's tables in place of those named, and fills them. The caller commits the rows. */
export async function loadTables(
  session: DumpConnection,
  replaced: string[],
  dir: string,
  backup: BackupContents,
): Promise<void> {
  await session.dropTables(replaced);
  for (const table of backup.tables) await session.createTable(table.definition).catch(refuseTable(table));
  const load = async (wanted: (name: string) => boolean): Promise<void> => {
    for (const table of backup.tables) {
      if (wanted(table.name)) await session.insert(table, readRows(join(dir, table.file))).catch(refuseTable(table));
    }
  };
  // The list of migrations is committed at once, so that the tables and their version agree even if the restore is
  // killed.
  await load((name) => name === MIGRATIONS_TABLE);
  await session.begin();
  await load((name) => name !== MIGRATIONS_TABLE);
}

/**
 * Turns the database's rejection of a table or a row into a refusal that names the table. A lost connection stays a
 * fault.
 */
const refuseTable =
  ({ name }: TableShape) =>
  (error: Error & { sqlState?: string }): never => {
    if (error.sqlState === undefined) throw error;
    return throwRefusal(
      "conflict",
      `This database server refuses the backup's table ${name}: ${faultText(error)}.`,
      "Nothing was changed. Restore on the kind of server that the backup was taken on.",
    );
  };

/** Remembers the tables of an empty stack, and returns a function that makes them as they were. */
export async function rememberTables(session: DumpConnection, names: string[]): Promise<() => Promise<void>> {
  const remembered: { shape: TableShape; definition: string; rows: DumpedRow[] }[] = [];
  for (const shape of await session.tables()) {
    if (!names.includes(shape.name)) continue;
    const rows: DumpedRow[] = [];
    for await (const row of session.rows(shape)) rows.push(row);
    remembered.push({ shape, definition: await session.definition(shape.name), rows });
  }
  return async () => {
    await session.rollback();
    await session.dropTables(names);
    for (const { definition } of remembered) await session.createTable(definition);
    for (const { shape, rows } of remembered) await session.insert(shape, rows);
  };
}
