import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf } from "../frame/api/shapes.ts";
import { AuditEntry, auditQuery, Push, pushQuery } from "./record.shapes.ts";
import { listAudit, listPushes } from "./record.ts";

export function recordRoutes(route: Route, services: Services): void {
  route(
    "GET /pushes",
    {
      summary: "The push record, oldest first",
      query: pushQuery,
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
      query: auditQuery,
      reply: pageOf(AuditEntry),
    },
    ({ caller, query }) => listAudit(services, caller, query),
  );
}
