/** What `coursegit import` has brought, so that a later run changes that and nothing else. */
import { mysqlTable } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, longFreeText, repoId } from "./columns.ts";
import { repos } from "./repos.ts";
import { sshKeys, users } from "./users.ts";

export const importedRepos = mysqlTable("imported_repos", {
  repoId: repoId()
    .primaryKey()
    .references(() => repos.id, { ...CASCADE, onUpdate: "cascade" }),
  /** Its path in the other server's folder, where case counts: `Tools/Grader.git`. */
  source: bytes({ length: 300 }).notNull(),
  /** JSON: what gitolite kept in the repository's folder. NULL until that folder has been read. */
  gitoliteFiles: longFreeText(),
  /** The ref rules that the last import set, one a line. */
  refRules: longFreeText(),
});

export const gitoliteUsers = mysqlTable("gitolite_users", {
  userId: bigNumber()
    .primaryKey()
    .references(() => users.id, CASCADE),
  name: bytes({ length: 255 }).notNull().unique("gitolite_users_name"),
});

export const gitoliteKeys = mysqlTable("gitolite_keys", {
  keyId: bigNumber()
    .primaryKey()
    .references(() => sshKeys.id, CASCADE),
});
