/** The database's tables, settings and clock. */
import { plural } from "@coursegit/core/text";
import { pendingMigrations } from "@coursegit/db/migrations";
import { alteredColumns, schemaTables, serverFacts, tablesWithoutTransactions } from "@coursegit/db/server-checks";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import { type Finding, fault, firstFew, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, coursegit } from "./remedies.ts";

const MAX_DRIFT_SECONDS = 2;

export async function* checkMigrations(installation: Installation): AsyncIterable<Finding> {
  const pending = await pendingMigrations(installation.db, MIGRATIONS);
  if (pending > 0)
    yield fault(
      `The database is ${plural(pending, "migration")} behind.`,
      `Run ${commandLine(coursegit(installation, "migrate"))}.`,
    );
}

export async function* checkColumns({ db }: Installation): AsyncIterable<Finding> {
  const schema = schemaTables(MIGRATIONS);
  for (const { table, column, wanted, found } of await alteredColumns(db, schema)) {
    yield fault(
      `${table}.${column} is ${found}, so the database may take different values for equal, or change them.`,
      `Make it ${wanted} again with ALTER TABLE ${table} MODIFY, keeping its NOT NULL and default.`,
    );
  }
  const tables = await tablesWithoutTransactions(db, schema);
  if (tables.length > 0) {
    yield fault(
      `These tables have no transactions: ${firstFew(tables)}.`,
      "Run ALTER TABLE … ENGINE = InnoDB for each.",
    );
  }
}

export async function* checkSync({ db }: Installation): AsyncIterable<Finding> {
  const { flushesLog, keepsBinlog, syncsBinlog } = await serverFacts(db);
  const mend = (variable: string): string => `Set ${variable} = 1 in the server's option file, and with SET GLOBAL.`;
  if (!flushesLog) {
    yield fault(
      "The database does not sync each commit, so a power cut can take accepted pushes out of the record.",
      mend("innodb_flush_log_at_trx_commit"),
    );
  }
  if (keepsBinlog && !syncsBinlog) {
    yield warning("The binary log is not synced, so after a power cut a replica may lack pushes.", mend("sync_binlog"));
  }
}

export async function* checkClock({ db }: Installation): AsyncIterable<Finding> {
  // The first query pays for the connection, which would blur the measurement.
  await serverFacts(db);
  const asked = Date.now();
  const { now, offsetMinutes } = await serverFacts(db);
  const drift = Math.max(now.getTime() - Date.now(), asked - now.getTime()) / 1000;
  if (drift > MAX_DRIFT_SECONDS) {
    yield fault(
      `This machine's clock and the database's are ${Math.round(drift)} s apart. Deadlines go by this machine's.`,
      "Run NTP on both: timedatectl set-ntp true.",
    );
  }
  if (offsetMinutes !== 0) {
    yield warning(
      `The database's default time zone is ${offsetMinutes} minutes from UTC, and coursegit reads every time as UTC.`,
      "A backend that writes by SQL must run SET time_zone = '+00:00'. Or set default_time_zone = '+00:00'.",
    );
  }
}
