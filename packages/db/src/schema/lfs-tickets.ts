import { ACCESSES, type Credential } from "@coursegit/core/facts";
import { customType, index, mysqlEnum, mysqlTable } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, repoId, time } from "./columns.ts";
import { users } from "./users.ts";

const credential = customType<{ data: Credential; driverData: Buffer | string }>({
  dataType: () => "blob",
  toDriver: (value) => JSON.stringify(value),
  fromDriver: (value) => JSON.parse(value.toString()),
});

/** Short-lived secrets that git-lfs sends in place of a key, a password or a token. See gate/lfs/tickets.ts. */
export const lfsTickets = mysqlTable(
  "lfs_tickets",
  {
    /** The SHA-256 of the secret. */
    hash: bytes({ length: 64 }).primaryKey(),
    /** Null for the admin. */
    userId: bigNumber().references(() => users.id, CASCADE),
    /** What the ticket was made with. It is looked up again at each use. */
    credential: credential().notNull(),
    /** A digest that changes when that password, or the admin token, does. Empty for other credentials. */
    stamp: bytes({ length: 64 }).notNull(),
    /** The repository as the caller named it. */
    path: bytes({ length: 1024 }).notNull(),
    repoId: repoId().notNull(),
    access: mysqlEnum(ACCESSES).notNull(),
    endsAt: time().notNull(),
  },
  (table) => [index("lfs_tickets_end").on(table.endsAt)],
);
