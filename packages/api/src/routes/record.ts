import { TRANSPORTS } from "@coursegit/core/facts";
import { listAudit, listPushes, reviewSubmissions } from "@coursegit/operations/review";
import type { Services } from "@coursegit/operations/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../route.ts";
import { deadlines, moment, momentOrNull, pageOf, paging, textOrNull, time, toTime, within } from "../shapes.ts";

const filter = z.string().max(300).optional();
const origin = { requestId: z.string(), credential: textOrNull, transport: z.enum(TRANSPORTS), address: textOrNull };
const auditKind = z.enum(["read", "refusal", "change"]);

const Submission = z
  .object({
    owner: z.string(),
    commit: textOrNull.describe("Null where nothing was pushed."),
    pushedAt: momentOrNull,
    late: z.boolean(),
    pushedBy: textOrNull,
    ref: textOrNull,
    members: z.array(z.string()),
    path: z.string(),
    repoId: textOrNull,
    ...deadlines,
    extended: z.boolean(),
  })
  .openapi("Submission");

const NOTHING_PUSHED = { commit: null, pushedAt: null, late: false, pushedBy: null, ref: null };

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

const at = z
  .string()
  .describe("An RFC 3339 time, or `due` for each owner's own deadline. The latest where left out.")
  .transform((text, context) => (text === "due" ? text : toTime(text, context)))
  .optional();

export function recordRoutes(route: Route, services: Services): void {
  route(
    "GET /courses/{course}/tasks/{task}/submissions",
    { summary: "What each student or group had pushed", query: { ...paging, at }, reply: pageOf(Submission) },
    async ({ caller, params, query }) => {
      const { items, next } = await reviewSubmissions(services, caller, params, query);
      return { items: items.map((item) => ({ ...item, ...(item.submission ?? NOTHING_PUSHED) })), next };
    },
  );
  route(
    "GET /pushes",
    {
      summary: "The push record, oldest first",
      query: { ...paging, ...within, repo: filter, path: filter, user: filter },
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
        course: within.course,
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
