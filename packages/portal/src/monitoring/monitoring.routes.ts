/** For load balancers and Prometheus. Both tokens are checked without the database, so metrics outlast its outage. */

import { timingSafeEqual } from "node:crypto";
import { parseAuthorization } from "@coursegit/core/authorization-header";
import { throwRefusal } from "@coursegit/core/refusal";
import { hashToken } from "@coursegit/core/secrets";
import type { Settings } from "@coursegit/core/settings";
import type { Services } from "@coursegit/gate/services";
import { type Context, Hono } from "hono";
import { gateStatus } from "../frame/ask-gate.ts";
import { type RequestMeter, reportMetrics } from "./metrics.ts";
import { readiness } from "./readiness.ts";

const FRESH = { "cache-control": "no-store" };

export function monitoringRoutes(services: Services, meter: RequestMeter): Hono {
  return new Hono()
    .get("/health/live", async (c) => health(c, { gate: (await gateStatus(services.settings)) !== null }))
    .on("GET", ["/health", "/health/ready"], async (c) => health(c, await readiness(services)))
    .get("/metrics", async (c) => {
      if (!readsMetrics(services.settings, c.req.header("authorization"))) {
        throwRefusal("unauthenticated", "The metrics are not public.", "Send the metrics token as a Bearer token.");
      }
      const type = "text/plain; version=0.0.4; charset=utf-8";
      return c.body(await reportMetrics(services, meter), 200, { ...FRESH, "content-type": type });
    });
}

function health(c: Context, parts: Record<string, boolean>): Response {
  const failing = Object.keys(parts).filter((part) => !parts[part]);
  if (failing.length === 0) return c.json({ status: "ok" }, 200, FRESH);
  return c.json({ status: "unavailable", failing }, 503, FRESH);
}

function readsMetrics({ adminTokenHash, metricsTokenHash }: Settings, authorization: string | undefined): boolean {
  const claim = parseAuthorization(authorization);
  if (claim.kind !== "bearer") return false;
  const hash = Buffer.from(hashToken(claim.secret));
  return [adminTokenHash, metricsTokenHash].some((known) => known && timingSafeEqual(hash, Buffer.from(known)));
}
