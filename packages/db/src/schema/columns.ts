/** Column types that name their character set, so that no server default changes what is equal. */
import { formatSeal, parseSeal, type Seal } from "@coursegit/core/seal";
import { sql } from "drizzle-orm";
import { bigint, boolean, customType, datetime, tinyint } from "drizzle-orm/mysql-core";

export const id = () => bigint({ mode: "number" }).autoincrement().primaryKey();
export const bigNumber = () => bigint({ mode: "number" });
/** Always UTC. */
export const time = () => datetime({ mode: "date", fsp: 3 });
export const createdAt = () => time().notNull().default(sql`(UTC_TIMESTAMP(3))`);

/**
 * A login or a name: ASCII, and compared without regard to case. Compare it only with text that `core/names` has
 * parsed, because the server raises an error for text that is not ASCII.
 */
export const name = customType<{ data: string; driverData: string; config: { length: number } }>({
  dataType: (config) => `varchar(${config?.length ?? 64}) CHARACTER SET ascii COLLATE ascii_general_ci`,
  fromDriver: (value) => value.toLowerCase().trimEnd(),
});

/** An ID, hash or ref: equal only byte for byte. */
export const bytes = customType<{
  data: string;
  driverData: Buffer | string;
  config: { length: number };
  configRequired: true;
}>({
  dataType: ({ length }) => `varbinary(${length})`,
  fromDriver: (value) => value.toString(),
});

/** Free text, up to `length` characters or, without one, 64 kB. */
export const freeText = customType<{ data: string; config: { length: number } }>({
  dataType: (config) =>
    `${config?.length ? `varchar(${config.length})` : "text"} CHARACTER SET utf8mb4 COLLATE utf8mb4_bin`,
});

/** Free text, up to 16 MB. */
export const longFreeText = customType<{ data: string }>({
  dataType: () => "mediumtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin",
});

/** The only courses that a credential reaches. NULL for no such limit. */
export const seal = customType<{ data: Seal; driverData: Buffer | string }>({
  dataType: () => "varbinary(2000)",
  toDriver: formatSeal,
  fromDriver: (value) => parseSeal(value.toString()),
});

export const repoId = () => bytes({ length: 64 });
export const commitId = () => bytes({ length: 40 });

/**
 * For rows that can be deleted and restored. `live` is 1, or NULL once the row is deleted. A unique index ignores rows
 * with a NULL, so one that includes `live` frees a deleted row's name.
 */
export const deletable = () => ({
  deletedAt: time(),
  live: tinyint().generatedAlwaysAs(sql`IF(deleted_at IS NULL, 1, NULL)`, { mode: "stored" }),
});

export const pushPolicy = () => ({
  personalBranches: boolean(),
  protectedPaths: freeText(),
  maxFileBytes: bigNumber(),
  maxPushBytes: bigNumber(),
  maxRepoBytes: bigNumber(),
});

export const CASCADE = { onDelete: "cascade" } as const;
