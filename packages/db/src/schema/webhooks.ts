import { sql } from "drizzle-orm";
import { index, int, mysqlEnum, mysqlTable, unique } from "drizzle-orm/mysql-core";
import { bigNumber, CASCADE, createdAt, id, name, repoId, time, words } from "./columns.ts";
import { courses } from "./courses.ts";

export const webhooks = mysqlTable("webhooks", {
  id: id(),
  name: name().notNull().unique("webhooks_name"),
  url: words({ length: 2000 }).notNull(),
  /** Signing needs the secret itself, so it cannot be stored hashed. */
  secret: words({ length: 255 }).notNull(),
  /** Null for pushes to every repository. */
  courseId: bigNumber().references(() => courses.id, CASCADE),
  createdAt: createdAt(),
});

/** The outbox. A row is written in the transaction that records its push. */
export const deliveries = mysqlTable(
  "deliveries",
  {
    id: id(),
    webhookId: bigNumber()
      .notNull()
      .references(() => webhooks.id, CASCADE),
    pushId: bigNumber().notNull(),
    repoId: repoId().notNull(),
    state: mysqlEnum(["pending", "delivered", "failed"]).notNull().default("pending"),
    attempts: int().notNull().default(0),
    nextAttemptAt: time().notNull().default(sql`(UTC_TIMESTAMP(3))`),
    lastResult: words({ length: 255 }),
    createdAt: createdAt(),
  },
  (table) => [
    unique("deliveries_once").on(table.webhookId, table.pushId),
    index("deliveries_queue").on(table.state, table.webhookId, table.repoId),
  ],
);
