/**
 * The push record and the audit log. Their rows have no foreign keys, so they outlive the users and repositories that
 * they name.
 */
import { TRANSPORTS } from "@coursegit/core/facts";
import { boolean, index, mysqlEnum, mysqlTable, unique } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, commitId, freeText, id, repoId, time } from "./columns.ts";

const refUpdate = () => ({
  id: id(),
  /** The same for all refs of one push. */
  requestId: bytes({ length: 32 }).notNull(),
  repoId: repoId().notNull(),
  courseId: bigNumber(),
  taskId: bigNumber(),
  userId: bigNumber(),
  login: freeText({ length: 64 }).notNull(),
  credential: freeText({ length: 64 }).notNull(),
  transport: mysqlEnum(TRANSPORTS).notNull(),
  address: freeText({ length: 45 }).notNull(),
  ref: bytes({ length: 255 }).notNull(),
  beforeCommit: commitId().notNull(),
  afterCommit: commitId().notNull(),
  rewound: boolean().notNull(),
  byStudent: boolean().notNull(),
  pushedAt: time().notNull(),
});

/** Intents: ref updates that were approved, and that git may or may not have made yet. See gate/record/reconcile.ts. */
export const pushIntents = mysqlTable("push_intents", refUpdate(), (table) => [
  unique("push_intents_once").on(table.requestId, table.ref),
  index("push_intents_repo").on(table.repoId),
]);

/** Ref updates that git made. */
export const pushes = mysqlTable("pushes", { ...refUpdate(), onDefaultBranch: boolean().notNull() }, (table) => [
  unique("pushes_once").on(table.requestId, table.ref),
  index("pushes_repo").on(table.repoId),
  index("pushes_task").on(table.taskId),
  index("pushes_course").on(table.courseId),
]);

export const auditLog = mysqlTable(
  "audit_log",
  {
    id: id(),
    at: time().notNull(),
    kind: mysqlEnum(["read", "refusal", "change"]).notNull(),
    requestId: bytes({ length: 32 }).notNull(),
    actor: freeText({ length: 64 }).notNull(),
    credential: freeText({ length: 64 }),
    transport: mysqlEnum(TRANSPORTS).notNull(),
    address: freeText({ length: 45 }).notNull(),
    action: freeText({ length: 64 }).notNull(),
    target: freeText({ length: 255 }).notNull(),
    courseId: bigNumber(),
    repoId: repoId(),
    detail: freeText({ length: 1000 }),
  },
  (table) => [index("audit_log_at").on(table.at), index("audit_log_course").on(table.courseId)],
);
