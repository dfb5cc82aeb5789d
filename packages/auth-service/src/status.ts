/** What the portal may ask of the gate. Requests go this way only: the gate never waits for the portal. */
import { type GateStatus, type Meter, processReadings, SECONDS_BUCKETS } from "@coursegit/gate/logging/meter";
import type { Services } from "@coursegit/gate/services";
import { Hono } from "hono";
import { Counter, Histogram, Registry } from "prom-client";

type GitMeter = Meter & { registry: Registry };

export function gitMeter(): GitMeter {
  const registry = new Registry();
  const steps = new Counter({
    name: "coursegit_git_requests_total",
    help: "Steps of git requests.",
    labelNames: ["transport", "step", "verdict"],
    registers: [registry],
  });
  const durations = new Histogram({
    name: "coursegit_git_decision_seconds",
    help: "Time to a step's verdict.",
    labelNames: ["transport", "step"],
    buckets: SECONDS_BUCKETS,
    registers: [registry],
  });
  return {
    registry,
    gitStep(transport, step, verdict, seconds) {
      steps.inc({ transport, step, verdict });
      durations.observe({ transport, step }, seconds);
    },
  };
}

export function statusApp({ audit }: Services, { registry }: GitMeter): Hono {
  return new Hono()
    .get("/status", async (c) =>
      c.json({ ...processReadings(), metrics: await registry.metrics() } satisfies GateStatus),
    )
    .post("/flush-audit-log", async (c) => {
      await audit.flush();
      return c.body(null, 204);
    });
}
