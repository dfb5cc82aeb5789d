/** Signing in to the pages. Both secrets are stored as their SHA-256. */
import { index, mysqlEnum, mysqlTable } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, id, seal, time } from "./columns.ts";
import { tokens, users } from "./users.ts";

const signIn = () => ({
  id: id(),
  userId: bigNumber()
    .notNull()
    .references(() => users.id, CASCADE),
  /** The token or key that it was made with, if any. It works only as long as they do. */
  tokenId: bigNumber().references(() => tokens.id, CASCADE),
  fingerprint: bytes({ length: 50 }),
  /** A digest of the user's password hash at the time, so that a new password ends it even when set by SQL. */
  passwordStamp: bytes({ length: 64 }).notNull(),
  seal: seal(),
  endsAt: time().notNull(),
});

export const sessions = mysqlTable(
  "sessions",
  {
    ...signIn(),
    hash: bytes({ length: 64 }).notNull().unique("sessions_hash"),
    way: mysqlEnum(["password", "token", "link", "invitation"]).notNull(),
    usedAt: time().notNull(),
  },
  (table) => [index("sessions_end").on(table.endsAt)],
);

export const signInLinks = mysqlTable(
  "sign_in_links",
  {
    ...signIn(),
    hash: bytes({ length: 64 }).notNull().unique("sign_in_links_hash"),
    /** Who asked for it, and so whose token or key is meant. Null for the admin. */
    issuerId: bigNumber().references(() => users.id, CASCADE),
  },
  (table) => [index("sign_in_links_end").on(table.endsAt)],
);
