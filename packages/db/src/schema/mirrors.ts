/** Mirrors on other git servers, and how far each repository has been copied to them. */
import { sql } from "drizzle-orm";
import { boolean, index, int, mysqlEnum, mysqlTable, primaryKey, unique } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, createdAt, freeText, id, name, repoId, time } from "./columns.ts";
import { courses } from "./courses.ts";
import { repos } from "./repos.ts";

const ofRepo = () => repoId().references(() => repos.id, { ...CASCADE, onUpdate: "cascade" });

export const mirrors = mysqlTable("mirrors", {
  id: id(),
  name: name().notNull().unique("mirrors_name"),
  url: freeText({ length: 2000 }).notNull(),
  /** A valid row has either this or `courseId`. */
  repoId: ofRepo(),
  courseId: bigNumber().references(() => courses.id, CASCADE),
  // Signing in to the other server needs the secrets themselves, so they cannot be stored hashed.
  username: freeText(),
  password: freeText(),
  privateKey: freeText(),
  /** The SSH server's public keys, one a line. If this is null, the first contact fills it. */
  hostKey: freeText(),
  /** The certificates to trust, as PEM. Null for the system's. */
  ca: freeText(),
  /** The last row of `pushes` for which copies have been queued. Null queues every repository. */
  seenPushId: bigNumber(),
  createdAt: createdAt(),
});

export const COPY_STATES = ["pending", "copied", "failing"] as const;

/** The outbox. It has one row for each repository of a mirror, so pushes that wait together are copied together. */
export const mirrorCopies = mysqlTable(
  "mirror_copies",
  {
    mirrorId: bigNumber()
      .notNull()
      .references(() => mirrors.id, CASCADE),
    repoId: ofRepo().notNull(),
    state: mysqlEnum(COPY_STATES).notNull().default("pending"),
    /** Counts how often it was queued. If that happens during an attempt, another attempt follows. */
    timesQueued: bigNumber().notNull().default(0),
    /** Failed attempts since the last success. */
    failures: int().notNull().default(0),
    nextAttemptAt: time().notNull().default(sql`(UTC_TIMESTAMP(3))`),
    /** Names the attempt that is under way. It keeps extending `leasedUntil`, which lapses if its gateway dies. */
    lease: bytes({ length: 32 }),
    leasedUntil: time(),
    /** The admin allows the next attempt to replace what the other side holds. */
    overwrite: boolean().notNull().default(false),
    /** A hash of the address that it is copied to. It is unique, so that no two repositories are copied into one. */
    destination: bytes({ length: 64 }),
    /** A hash of the refs and names as they were last copied. */
    fingerprint: bytes({ length: 64 }),
    error: freeText({ length: 1000 }),
    copiedAt: time(),
    /** Since when the other side has been out of date. */
    behindSince: time(),
  },
  (table) => [
    primaryKey({ name: "mirror_copies_key", columns: [table.mirrorId, table.repoId] }),
    unique("mirror_copies_destination").on(table.destination),
    index("mirror_copies_queue").on(table.state, table.nextAttemptAt),
  ],
);
