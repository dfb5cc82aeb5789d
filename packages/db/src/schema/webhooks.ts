/** Webhooks, and the deliveries that are owed to them. */
import { sql } from "drizzle-orm";
import { index, int, mysqlEnum, mysqlTable, unique } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, createdAt, freeText, id, name, repoId, time } from "./columns.ts";
import { courses } from "./courses.ts";

export const webhooks = mysqlTable("webhooks", {
  id: id(),
  name: name().notNull().unique("webhooks_name"),
  url: freeText({ length: 2000 }).notNull(),
  /** Signing needs the secret itself, so it cannot be stored hashed. */
  secret: freeText({ length: 255 }).notNull(),
  /** Null for pushes to every repository. */
  courseId: bigNumber().references(() => courses.id, CASCADE),
  createdAt: createdAt(),
});

export const DELIVERY_STATES = ["pending", "delivered", "failed"] as const;
const now = () => time().notNull().default(sql`(UTC_TIMESTAMP(3))`);

/** The outbox. A row is written in the transaction that records its push, so a crash cannot lose the delivery. */
export const deliveries = mysqlTable(
  "deliveries",
  {
    id: id(),
    /** What receivers and the API know it by. Unlike `id`, it is not used again after a restore from backup. */
    uid: bytes({ length: 32 }).notNull(),
    webhookId: bigNumber()
      .notNull()
      .references(() => webhooks.id, CASCADE),
    pushId: bigNumber().notNull(),
    repoId: repoId().notNull(),
    state: mysqlEnum(DELIVERY_STATES).notNull().default("pending"),
    attempts: int().notNull().default(0),
    nextAttemptAt: now(),
    /** Set while a gateway is sending it. One in the past means that the gateway died doing so. */
    leasedUntil: time(),
    lastResult: freeText({ length: 255 }),
    createdAt: createdAt(),
    /** When it was written, or last redelivered. */
    queuedAt: now(),
  },
  (table) => [
    unique("deliveries_once").on(table.webhookId, table.pushId),
    index("deliveries_queue").on(table.state, table.webhookId, table.repoId, table.id),
    index("deliveries_repo").on(table.repoId),
    unique("deliveries_uid").on(table.uid),
    index("deliveries_age").on(table.queuedAt),
  ],
);
