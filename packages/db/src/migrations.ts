/** Applies the schema's migrations, and says which are pending. */
import { rootCause } from "@coursegit/core/fault";
import type { DatabaseSettings } from "@coursegit/core/settings";
import { sql } from "drizzle-orm";
import { type MigrationMeta, readMigrationFiles } from "drizzle-orm/migrator";
import { type Db, errorCode, openDatabase } from "./connection.ts";

export const MIGRATIONS_TABLE = "schema_migrations";
const APPLIED = sql.identifier(MIGRATIONS_TABLE);
/**
 * A change to a table cannot be rolled back. So this table notes which statement a migration has reached, and an
 * interrupted run goes on from there. `in_doubt` means that the statement may have run. The table is dropped at the
 * end.
 */
const PROGRESS = sql.identifier("schema_progress");

/** The errors that a change to a table gives when it has been made before. */
const MADE_ALREADY = [
  "ER_TABLE_EXISTS_ERROR",
  "ER_DUP_FIELDNAME",
  "ER_DUP_KEYNAME",
  "ER_MULTIPLE_PRI_KEY",
  "ER_FK_DUP_NAME",
  "ER_CANT_DROP_FIELD_OR_KEY",
  "ER_BAD_TABLE_ERROR",
  "ER_BAD_FIELD_ERROR",
];

/** Applies what is pending, and says how many migrations that was. One that was interrupted goes on where it stopped. */
export async function migrate(settings: DatabaseSettings, folder: string): Promise<number> {
  // One connection, because the lock belongs to the connection. The time limit is long, because altering a large table
  // is slow.
  const { db, close } = openDatabase(
    { ...settings, ...settings.migration, timeoutSeconds: 3600 },
    { connectionLimit: 1 },
  );
  try {
    // Galera has no named locks, so there the operator must not run two migrations at once.
    await db.execute(sql`SELECT GET_LOCK(CONCAT(DATABASE(), '.migrate'), 600)`).catch((error) => {
      if (errorCode(error) !== "ER_NOT_SUPPORTED_YET") throw error;
    });
    const pending = await pendingOf(db, folder);
    if (pending.length === 0) return 0;
    await db.execute(
      sql`CREATE TABLE IF NOT EXISTS ${APPLIED} (id serial PRIMARY KEY, hash text NOT NULL, created_at bigint)`,
    );
    await db.execute(
      sql`CREATE TABLE IF NOT EXISTS ${PROGRESS} (migration bigint PRIMARY KEY, step int NOT NULL, in_doubt bool NOT NULL)`,
    );
    for (const migration of pending) await apply(db, migration);
    await db.execute(sql`DROP TABLE ${PROGRESS}`);
    return pending.length;
  } finally {
    await close();
  }
}

async function apply(db: Db, { sql: statements, hash, folderMillis }: MigrationMeta): Promise<void> {
  const [last = { step: 0, inDoubt: 0 }] = await db
    .select({ step: sql<number>`step`, inDoubt: sql<number>`in_doubt` })
    .from(sql`${PROGRESS}`)
    .where(sql`migration = ${folderMillis}`);
  for (const [step, statement] of [...statements.entries()].slice(last.step)) {
    const note = (inDoubt: boolean) =>
      db.execute(sql`REPLACE INTO ${PROGRESS} VALUES (${folderMillis}, ${step}, ${inDoubt})`);
    await note(true);
    try {
      await db.execute(sql.raw(statement));
    } catch (error) {
      if (!isMadeAlready(error)) throw error;
      if (step === last.step && last.inDoubt) continue;
      // The statement failed on something that we did not make, such as another program's table of the same name. Clear
      // the doubt, or the next run would take that for our own work and skip the statement.
      await note(false);
      throw error;
    }
  }
  await db.execute(sql`INSERT INTO ${APPLIED} (hash, created_at) VALUES (${hash}, ${folderMillis})`);
}

function isMadeAlready(error: unknown): boolean {
  // MariaDB reports a foreign key that exists as InnoDB's error 121.
  return MADE_ALREADY.includes(errorCode(error) ?? "") || /errno: 121\b/.test(String(rootCause(error)));
}

/** The time stamp of the last migration that was applied, or 0. */
export async function schemaVersion(db: Db): Promise<number> {
  try {
    const [row] = await db.select({ last: sql<number | null>`MAX(created_at)` }).from(sql`${APPLIED}`);
    return Number(row?.last ?? 0);
  } catch (error) {
    if (errorCode(error) === "ER_NO_SUCH_TABLE") return 0;
    throw error;
  }
}

async function pendingOf(db: Db, folder: string): Promise<MigrationMeta[]> {
  const known = readMigrationFiles({ migrationsFolder: folder });
  const version = await schemaVersion(db);
  return known.filter((migration) => migration.folderMillis > version);
}

export async function pendingMigrations(db: Db, folder: string): Promise<number> {
  return (await pendingOf(db, folder)).length;
}

/** The schema versions that this release has passed through, and the tables that they made. */
export function knownSchemas(folder: string): { versions: number[]; tables: string[] } {
  const known = readMigrationFiles({ migrationsFolder: folder });
  const made = known.flatMap((migration) => [...migration.sql.join().matchAll(/CREATE TABLE `(\w+)`/g)]);
  return {
    versions: known.map((migration) => migration.folderMillis),
    tables: [MIGRATIONS_TABLE, ...made.map(([, name = ""]) => name)],
  };
}
