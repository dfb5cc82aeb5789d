/** A mirror in the API: what a request may set, and what a reply shows. */
import { COPY_STATES } from "@coursegit/db/schema/mirrors";
import { z } from "@hono/zod-openapi";
import { moment, momentOrNull, textOrNull } from "../frame/api/shapes.ts";
import { MAX_URL_LENGTH } from "./address.ts";

export const MAX_SECRET_LENGTH = 4000;
const MAX_FILE_LENGTH = 16_000;

export const copyState = z.enum(COPY_STATES);
const note = textOrNull.describe("For people: what is not copied, such as large files.");

export const Mirror = z
  .object({
    name: z.string(),
    url: textOrNull.describe("Without any user name or password. Null if it is not valid."),
    repo: textOrNull,
    repoId: textOrNull,
    course: textOrNull,
    state: z.enum([...COPY_STATES, "idle"]).describe("The worst state among its repositories, or idle if it has none."),
    copied: z.int(),
    pending: z.int(),
    failing: z.int(),
    error: textOrNull.describe("Why the mirror is not valid, or why one of its repositories is failing."),
    note,
    hasPassword: z.boolean(),
    hostKeys: z.array(z.string()).describe("For SSH: the pinned keys of the other server."),
    hasCa: z.boolean(),
    createdAt: moment,
  })
  .openapi("Mirror");

export const MirrorWithKey = Mirror.extend({
  publicKey: textOrNull.describe("For SSH: the key that needs write access on the other server."),
}).openapi("MirrorWithKey");

export const MirrorCopy = z
  .object({
    repoId: z.string(),
    path: z.string(),
    url: textOrNull,
    state: copyState,
    failures: z.int(),
    error: textOrNull,
    note,
    copiedAt: momentOrNull,
    behindSince: momentOrNull,
    nextAttemptAt: momentOrNull,
  })
  .openapi("MirrorCopy");

const secret = z.string().min(1).openapi({ maxLength: MAX_SECRET_LENGTH }).nullish();
const file = z.string().max(MAX_FILE_LENGTH).nullish();

export const mirrorChanges = {
  url: z.string().openapi({ maxLength: MAX_URL_LENGTH }).optional().describe("{path} stands for a repository's path."),
  repo: z.string().nullish().describe("The repository to copy, by its path or ID."),
  course: z.string().nullish().describe("The course whose repositories are all copied."),
  username: secret.describe("For HTTPS. Never shown."),
  password: secret.describe("For HTTPS: a password or token. Never shown."),
  ca: file.describe("For HTTPS: a private CA's certificate, as PEM."),
  privateKey: file.describe("For SSH. Never shown. Without one, or with null, a new key is made."),
  hostKey: file.describe("For SSH: the other server's public keys. Without them, the first contact pins them."),
};

export const retryOptions = {
  repo: z.string().optional().describe("Only this repository, by its path or ID."),
  overwrite: z.boolean().optional().describe("Replace work on the other side that did not come from here."),
};

export type Mirror = z.output<typeof Mirror>;
export type MirrorWithKey = z.output<typeof MirrorWithKey>;
export type MirrorCopy = z.output<typeof MirrorCopy>;
export type MirrorChanges = z.output<z.ZodObject<typeof mirrorChanges>>;
export type RetryOptions = z.output<z.ZodObject<typeof retryOptions>>;
