/** Sessions of the pages, and one-time sign-in links. The secret of each is stored as its SHA-256. */
import { index, mysqlEnum, mysqlTable } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, id, seal, time } from "./columns.ts";
import { tokens, users } from "./users.ts";

const signIn = () => ({
  id: id(),
  userId: bigNumber()
    .notNull()
    .references(() => users.id, CASCADE),
  /** The token or key that it was made with, if any. It stops working when that is removed. */
  tokenId: bigNumber().references(() => tokens.id, CASCADE),
  fingerprint: bytes({ length: 50 }),
  /**
   * A digest of the user's password hash when the row was made. The row stops working when the two differ, so a new
   * password ends it even when set by SQL.
   */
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
    /** Who asked for the link. `tokenId` and `fingerprint` are this user's. Null for the admin. */
    issuerId: bigNumber().references(() => users.id, CASCADE),
  },
  (table) => [index("sign_in_links_end").on(table.endsAt)],
);
