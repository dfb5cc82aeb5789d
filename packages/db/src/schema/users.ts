/** Accounts and their credentials. */
import { ACCESSES } from "@coursegit/core/facts";
import { sql } from "drizzle-orm";
import { boolean, index, int, mysqlEnum, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, createdAt, freeText, id, name, repoId, seal, time } from "./columns.ts";

export const users = mysqlTable("users", {
  id: id(),
  login: name().notNull().unique("users_login"),
  email: freeText({ length: 254 }),
  emailKey: bytes({ length: 1016 })
    .generatedAlwaysAs(sql`LOWER(NULLIF(TRIM(email), ''))`, { mode: "stored" })
    .unique("users_email"),
  name: freeText({ length: 255 }),
  passwordHash: bytes({ length: 255 }),
  disabled: boolean().notNull().default(false),
  /** The course whose roster import made this account. */
  importedForCourseId: bigNumber(),
  /** The instructor who ran that import. */
  importedByUserId: bigNumber(),
  /**
   * The e-mail address that this instructor gave. While `email` equals it, only the instructor says that the address is
   * this user's.
   */
  importedEmail: freeText({ length: 254 }),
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
  publicKey: freeText().notNull(),
  fingerprint: bytes({ length: 50 })
    .generatedAlwaysAs(sql.raw(`CONCAT('SHA256:', LEFT(TO_BASE64(UNHEX(SHA2(${keyBlob}, 256))), 43))`), {
      mode: "stored",
    })
    .unique("ssh_keys_fingerprint"),
  seal: seal(),
  createdAt: createdAt(),
});

export const tokens = mysqlTable(
  "tokens",
  {
    id: id(),
    userId: userId(),
    hash: bytes({ length: 64 }).notNull().unique("tokens_hash"),
    name: freeText({ length: 255 }),
    access: mysqlEnum(ACCESSES).notNull().default("write"),
    // No foreign keys: a token whose course, task or repository is gone stays limited to it, and reaches nothing.
    courseId: bigNumber(),
    taskId: bigNumber(),
    repoId: repoId(),
    reposOnly: boolean().notNull().default(false),
    seal: seal(),
    expiresAt: time(),
    createdAt: createdAt(),
  },
  (table) => [index("tokens_repo").on(table.repoId)],
);

/** Passwords that were set through an instructor's link. Each works in its course only, beside the account's own. */
export const coursePasswords = mysqlTable(
  "course_passwords",
  {
    userId: userId(),
    courseId: bigNumber().notNull(),
    issuerId: bigNumber(),
    /**
     * All course passwords of one user have the same salt, so that checking a typed password against them costs one
     * hash.
     */
    hash: bytes({ length: 255 }).notNull(),
    /**
     * A digest of the account's own password hash when the row was made. The row stops working when the two differ, so
     * a new password ends it even when set by SQL.
     */
    passwordStamp: bytes({ length: 64 }).notNull(),
  },
  (table) => [primaryKey({ name: "course_passwords_key", columns: [table.userId, table.courseId] })],
);

/** Counts recent wrong passwords, for the throttle. It is in the database so that all gateways share one count. */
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
