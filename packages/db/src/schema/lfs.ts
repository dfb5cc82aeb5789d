/** Which repository has which Git LFS object. The bytes lie once in a store that all repositories share. */
import { index, int, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, repoId, time } from "./columns.ts";
import { tasks } from "./courses.ts";
import { repos } from "./repos.ts";

/** The SHA-256 of the object's bytes, in hex. */
const oid = () => bytes({ length: 64 }).notNull();

/** Objects whose bytes someone has uploaded to this repository. */
export const lfsObjects = mysqlTable(
  "lfs_objects",
  {
    repoId: repoId()
      .notNull()
      .references(() => repos.id, { ...CASCADE, onUpdate: "cascade" }),
    oid: oid(),
    size: bigNumber().notNull(),
    /** When its last byte first arrived in this repository. */
    uploadedAt: time().notNull(),
  },
  (table) => [
    primaryKey({ name: "lfs_objects_key", columns: [table.repoId, table.oid] }),
    index("lfs_objects_oid").on(table.oid),
  ],
);

/**
 * Objects that a published starter version has. Each repository that follows the task's starter code has them too, until
 * the version is withdrawn.
 */
export const lfsStarterObjects = mysqlTable(
  "lfs_starter_objects",
  {
    taskId: bigNumber()
      .notNull()
      .references(() => tasks.id, CASCADE),
    oid: oid(),
    version: int().notNull(),
    size: bigNumber().notNull(),
  },
  (table) => [
    primaryKey({ name: "lfs_starter_objects_key", columns: [table.taskId, table.oid, table.version] }),
    index("lfs_starter_objects_oid").on(table.oid),
  ],
);
