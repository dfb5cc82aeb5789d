import type { DatabaseSettings } from "@coursegit/core/settings";
import { sql } from "drizzle-orm";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { migrate as applyMigrations } from "drizzle-orm/mysql2/migrator";
import { type Db, errorCode, openDatabase } from "./connection.ts";

const TABLE = "schema_migrations";

/** Applies what is pending, and says how many migrations that was. */
export async function migrate(settings: DatabaseSettings, folder: string): Promise<number> {
  // One connection, because the lock belongs to it; and no haste, because altering a large table takes time.
  const { db, close } = openDatabase({ ...settings, ...settings.migration, timeoutSeconds: 3600 }, 1);
  try {
    // Galera has no named locks. There, run one migration at a time.
    await db.execute(sql`SELECT GET_LOCK(CONCAT(DATABASE(), '.migrate'), 600)`).catch((error) => {
      if (errorCode(error) !== "ER_NOT_SUPPORTED_YET") throw error;
    });
    const pending = await pendingMigrations(db, folder);
    await applyMigrations(db, { migrationsFolder: folder, migrationsTable: TABLE });
    return pending;
  } finally {
    await close();
  }
}

export async function pendingMigrations(db: Db, folder: string): Promise<number> {
  const known = readMigrationFiles({ migrationsFolder: folder });
  try {
    const [row] = await db.select({ last: sql<number | null>`MAX(created_at)` }).from(sql`${sql.identifier(TABLE)}`);
    return known.filter((migration) => migration.folderMillis > Number(row?.last ?? 0)).length;
  } catch (error) {
    if (errorCode(error) === "ER_NO_SUCH_TABLE") return known.length;
    throw error;
  }
}
