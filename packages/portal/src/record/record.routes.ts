import { TRANSPORTS } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { courseFilter, moment, pageOf, paging, textOrNull, time } from "../frame/api/shapes.ts";
import { listAudit, listPushes } from "./record.ts";

const filter = z.string().max(300).optional();
const origin = { requestId: z.string(), credential: textOrNull, transport: z.enum(TRANSPORTS), address: textOrNull };
const auditKind = z.enum(["read", "refusal", "change"]);

const Push = z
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

const AuditEntry = z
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

export function recordRoutes(route: Route, services: Services): void {
  route(
    "GET /pushes",
    {
      summary: "The push record, oldest first",
      query: { ...paging, ...courseFilter, repo: filter, path: filter, user: filter },
      reply: pageOf(Push),
    },
    async ({ caller, query }) => {
      const { items, next } = await listPushes(services, caller, query);
      const named = items.map((push) => ({
        ...push,
        user: push.login,
        before: push.beforeCommit,
        after: push.afterCommit,
      }));
      return { items: named, next };
    },
  );
  route(
    "GET /audit",
    {
      summary: "The audit log, oldest first",
      query: {
        ...paging,
        course: courseFilter.course,
        repo: filter,
        actor: filter,
        kind: auditKind.optional(),
        since: time.optional(),
      },
      reply: pageOf(AuditEntry),
    },
    ({ caller, query }) => listAudit(services, caller, query),
  );
}
