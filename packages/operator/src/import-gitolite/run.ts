import type { Db } from "@coursegit/db/connection";
import type { AuditEvent } from "@coursegit/gate/logging/audit";
import type { Report } from "./report.ts";

/** What the steps of one import share. */
export interface Run {
  tx: Db;
  dryRun: boolean;
  report: Report;
  /** Notes a change, for the audit log and for the operator. A dry run notes the same ones. */
  changed(event: AuditEvent): void;
}
