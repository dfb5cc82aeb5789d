/** The push record and the audit log in the API: their filters, and what a reply shows. */
import { TRANSPORTS } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { courseFilter, moment, paging, textOrNull, time } from "../frame/api/shapes.ts";

const filter = z.string().max(300).optional();
const origin = { requestId: z.string(), credential: textOrNull, transport: z.enum(TRANSPORTS), address: textOrNull };
const auditKind = z.enum(["read", "refusal", "change"]);

export const Push = z
  .object({
    id: z.int(),
    user: z.string(),
    ref: z.string(),
    before: z.string(),
    after: z.string(),
    pushedAt: moment,
    rewound: z.boolean(),
    byStudent: z.boolean(),
    onDefaultBranch: z.boolean(),
    repoId: z.string(),
    path: textOrNull,
    course: textOrNull,
    task: textOrNull,
    ...origin,
  })
  .openapi("Push");

export const AuditEntry = z
  .object({
    id: z.int(),
    at: moment,
    kind: auditKind,
    actor: z.string(),
    action: z.string(),
    target: z.string(),
    repoId: textOrNull,
    detail: textOrNull,
    ...origin,
  })
  .openapi("AuditEntry");

export const pushQuery = { ...paging, ...courseFilter, repo: filter, path: filter, user: filter };

export const auditQuery = {
  ...paging,
  course: courseFilter.course,
  repo: filter,
  actor: filter,
  kind: auditKind.optional(),
  since: time.optional(),
};

/** `repo` is an ID. Only the pages ask for `newestFirst`. */
export type PushQuery = z.output<z.ZodObject<typeof pushQuery>> & { newestFirst?: boolean };

export type AuditQuery = z.output<z.ZodObject<typeof auditQuery>>;
