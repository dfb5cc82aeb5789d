/** The bodies of git-lfs's batch API, which docs/api/batch.md in git-lfs's source describes. */
import { isOid } from "@coursegit/core/lfs-pointer";
import { z } from "@hono/zod-openapi";

/** git-lfs sends 100 at a time. */
const MAX_BATCH_OBJECTS = 1000;

export const NamedObject = z.object({
  oid: z.string().refine(isOid, "must be a SHA-256 in lower-case hex"),
  size: z.int().min(0),
});

export const Batch = z.object({
  operation: z.enum(["upload", "download"]),
  objects: z.array(NamedObject).max(MAX_BATCH_OBJECTS, `may have at most ${MAX_BATCH_OBJECTS} items`),
  transfers: z
    .array(z.string())
    .refine((names) => names.length === 0 || names.includes("basic"), "must include basic")
    .nullish(),
  hash_algo: z.literal("sha256").optional(),
});
export type Batch = z.output<typeof Batch>;
