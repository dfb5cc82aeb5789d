/** Files that one user has locked, so that nobody else pushes a change to them. */
import { mysqlTable, unique } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, createdAt, id, repoId } from "./columns.ts";
import { repos } from "./repos.ts";
import { users } from "./users.ts";

export const fileLocks = mysqlTable(
  "file_locks",
  {
    id: id(),
    repoId: repoId()
      .notNull()
      .references(() => repos.id, { ...CASCADE, onUpdate: "cascade" }),
    /** From the repository's top folder, in UTF-8. */
    path: bytes({ length: 1000 }).notNull(),
    userId: bigNumber()
      .notNull()
      .references(() => users.id, CASCADE),
    createdAt: createdAt(),
  },
  (table) => [unique("file_locks_path").on(table.repoId, table.path)],
);
