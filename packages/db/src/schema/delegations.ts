/** Name prefixes that the admin has handed to users. See core/prefixes.ts. */
import { mysqlTable } from "drizzle-orm/mysql-core";
import { bigNumber, CASCADE, createdAt, id, name } from "./columns.ts";
import { users } from "./users.ts";

export const delegations = mysqlTable("delegations", {
  id: id(),
  name: name().notNull().unique("delegations_name"),
  userId: bigNumber()
    .notNull()
    .references(() => users.id, CASCADE),
  prefix: name({ length: 255 }).notNull(),
  createdAt: createdAt(),
});
