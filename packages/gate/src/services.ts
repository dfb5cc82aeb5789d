import type { Settings } from "@coursegit/core/settings";
import { type DatabaseOptions, type Db, openDatabase } from "@coursegit/db/connection";
import { type AuditLog, openAuditLog } from "./logging/audit.ts";
import type { Log } from "./logging/log.ts";
import type { Meter } from "./logging/meter.ts";

/** What every operation works with. */
export interface Services {
  settings: Settings;
  db: Db;
  log: Log;
  audit: AuditLog;
  /** Only the gate's process has one: a CLI ends before anyone could ask it. */
  meter?: Meter;
}

export function openServices(
  settings: Settings,
  log: Log,
  options?: DatabaseOptions,
): Services & { close(): Promise<void> } {
  const database = openDatabase(settings.database, options);
  const audit = openAuditLog(database.db, log);
  return {
    settings,
    db: database.db,
    log,
    audit,
    async close() {
      await audit.flush();
      await database.close();
    },
  };
}
