import type { Principal } from "@coursegit/core/facts";
import type { Origin } from "@coursegit/core/pass";
import type { Settings } from "@coursegit/core/settings";
import { type Db, openDatabase } from "@coursegit/db/connection";
import { type AuditLog, openAuditLog } from "./audit.ts";
import type { Meter } from "./git-step.ts";
import type { Log } from "./log.ts";

/** What every operation works with. */
export interface Services {
  settings: Settings;
  db: Db;
  log: Log;
  audit: AuditLog;
  /** Only the service has one: a CLI ends before anyone could ask it. */
  meter?: Meter;
}

/** Who asks, and from where. */
export interface Caller extends Origin {
  principal: Principal;
}

export function openServices(settings: Settings, log: Log): Services & { close(): Promise<void> } {
  const database = openDatabase(settings.database);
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
