/** For load balancers and Prometheus. Both tokens are checked without the database, so metrics outlast its outage. */
import { timingSafeEqual } from "node:crypto";
import { parseAuthorization } from "@coursegit/core/authorization-header";
import { fail } from "@coursegit/core/refusal";
import { hashToken } from "@coursegit/core/secrets";
import type { Settings } from "@coursegit/core/settings";
import type { Services } from "@coursegit/gate/services";
import { Hono } from "hono";
import { readiness } from "./readiness.ts";

const FRESH = { "cache-control": "no-store" };

export function monitoringRoutes(services: Services): Hono {
  return new Hono()
    .get("/health/live", (c) => c.json({ status: "ok" }, 200, FRESH))
    .on("GET", ["/health", "/health/ready"], async (c) => {
      const failing = Object.entries(await readiness(services)).flatMap(([part, works]) => (works ? [] : [part]));
      if (failing.length === 0) return c.json({ status: "ok" }, 200, FRESH);
      return c.json({ status: "unavailable", failing }, 503, FRESH);
    })
    .get("/metrics", async (c) => {
      if (!readsMetrics(services.settings, c.req.header("authorization"))) {
        fail("unauthenticated", "The metrics are not public.", "Send the metrics token as a Bearer token.");
      }
      const type = "text/plain; version=0.0.4; charset=utf-8";
      return c.body((await services.meter?.report()) ?? "", 200, { ...FRESH, "content-type": type });
    });
}

function readsMetrics({ adminTokenHash, metricsTokenHash }: Settings, authorization: string | undefined): boolean {
  const claim = parseAuthorization(authorization);
  if (claim.kind !== "bearer") return false;
  const hash = Buffer.from(hashToken(claim.secret));
  return [adminTokenHash, metricsTokenHash].some((known) => known && timingSafeEqual(hash, Buffer.from(known)));
}
