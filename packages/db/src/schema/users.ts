import { ACCESSES } from "@coursegit/core/facts";
import { sql } from "drizzle-orm";
import { boolean, index, int, mysqlEnum, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, createdAt, id, name, repoId, time, words } from "./columns.ts";

export const users = mysqlTable("users", {
  id: id(),
  login: name().notNull().unique("users_login"),
  email: words({ length: 254 }),
  emailKey: bytes({ length: 1016 })
    .generatedAlwaysAs(sql`LOWER(NULLIF(TRIM(email), ''))`, { mode: "stored" })
    .unique("users_email"),
  name: words({ length: 255 }),
  passwordHash: bytes({ length: 255 }),
  disabled: boolean().notNull().default(false),
  /** The course whose roster import made this account. */
  importedForCourseId: bigNumber(),
  /** The instructor who ran that import. */
  importedByUserId: bigNumber(),
  createdAt: createdAt(),
});

const userId = () =>
  bigNumber()
    .notNull()
    .references(() => users.id, CASCADE);

const keyBlob = "FROM_BASE64(SUBSTRING_INDEX(SUBSTRING_INDEX(TRIM(public_key), ' ', 2), ' ', -1))";

export const sshKeys = mysqlTable("ssh_keys", {
  id: id(),
  userId: userId(),
  publicKey: words().notNull(),
  fingerprint: bytes({ length: 50 })
    .generatedAlwaysAs(sql.raw(`CONCAT('SHA256:', LEFT(TO_BASE64(UNHEX(SHA2(${keyBlob}, 256))), 43))`), {
      mode: "stored",
    })
    .unique("ssh_keys_fingerprint"),
  createdAt: createdAt(),
});

export const tokens = mysqlTable(
  "tokens",
  {
    id: id(),
    userId: userId(),
    hash: bytes({ length: 64 }).notNull().unique("tokens_hash"),
    name: words({ length: 255 }),
    access: mysqlEnum(ACCESSES).notNull().default("write"),
    // No foreign keys: a token whose course, task or repository is gone stays limited to it, and reaches nothing.
    courseId: bigNumber(),
    taskId: bigNumber(),
    repoId: repoId(),
    reposOnly: boolean().notNull().default(false),
    expiresAt: time(),
    createdAt: createdAt(),
  },
  (table) => [index("tokens_repo").on(table.repoId)],
);

/** Wrong passwords in the current window. In the database, so that all gateways share one count. */
export const passwordFailures = mysqlTable(
  "password_failures",
  {
    account: bytes({ length: 64 }).notNull(),
    address: bytes({ length: 45 }).notNull(),
    failures: int().notNull(),
    since: time().notNull(),
  },
  (table) => [
    primaryKey({ name: "password_failures_key", columns: [table.account, table.address] }),
    index("password_failures_since").on(table.since),
  ],
);
