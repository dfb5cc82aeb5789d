/** Prometheus metrics. A request only adds to two of them; all that costs something is read when they are scraped. */

import { statfs } from "node:fs/promises";
import { type ProcessReadings, processReadings, SECONDS_BUCKETS } from "@coursegit/gate/logging/meter";
import type { Services } from "@coursegit/gate/services";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { gateStatus } from "../frame/ask-gate.ts";
import { mirrorReadings } from "../mirrors/readings.ts";
import { totals } from "./totals.queries.ts";

type Reading = [name: string, help: string, value: number];

export interface RequestMeter {
  registry: Registry;
  count(area: "api" | "pages", status: number, seconds: number): void;
}

export function requestMeter(): RequestMeter {
  const registry = new Registry();
  const requests = new Counter({
    name: "coursegit_web_requests_total",
    help: "API and page requests.",
    labelNames: ["area", "status"],
    registers: [registry],
  });
  const durations = new Histogram({
    name: "coursegit_web_request_seconds",
    help: "Time to an answer's first byte.",
    labelNames: ["area"],
    buckets: SECONDS_BUCKETS,
    registers: [registry],
  });
  return {
    registry,
    count(area, status, seconds) {
      requests.inc({ area, status });
      durations.observe({ area }, seconds);
    },
  };
}

/** The metrics of both processes, in Prometheus's text format. */
export async function reportMetrics(services: Services, meter: RequestMeter): Promise<string> {
  const [gate, database, disk] = await Promise.all([
    gateStatus(services.settings),
    databaseReadings(services),
    diskReadings(services),
  ]);
  // Made anew, so that what cannot be read now is absent rather than stale.
  const state = new Registry();
  for (const [name, help, value] of [...database, ...disk, ...readingsOfProcesses(gate, processReadings())]) {
    new Gauge({ name, help, registers: [state] }).set(value);
  }
  const own = await Registry.merge([meter.registry, state]).metrics();
  return gate ? `${gate.metrics}\n${own}` : own;
}

async function databaseReadings({ db }: Services): Promise<Reading[]> {
  const found = await totals(db).catch(() => null);
  const up: Reading = ["coursegit_database_up", "Whether the database answers.", found ? 1 : 0];
  if (!found) return [up];
  const waited = found.oldestPending ? (Date.now() - found.oldestPending.getTime()) / 1000 : 0;
  return [
    up,
    ["coursegit_repositories", "Repositories that are not deleted.", found.repositories],
    ["coursegit_push_intents", "Approved ref updates that are not yet in the record.", found.openIntents],
    ["coursegit_webhook_backlog", "Deliveries that wait to be sent.", found.pendingDeliveries],
    ["coursegit_webhook_backlog_age_seconds", "How long the oldest of them has waited.", waited],
    ["coursegit_webhook_failures", "Deliveries that were given up.", found.failedDeliveries],
    ...(await mirrorReadings(db).catch(() => [])),
  ];
}

async function diskReadings({ settings }: Services): Promise<Reading[]> {
  const disk = await statfs(settings.repoRoot).catch(() => null);
  if (!disk) return [];
  return [
    ["coursegit_disk_size_bytes", "The size of the repositories' file system.", disk.blocks * disk.bsize],
    ["coursegit_disk_free_bytes", "What the git account can still write there.", disk.bavail * disk.bsize],
    ["coursegit_disk_free_inodes", "How many more files fit there.", disk.ffree],
  ];
}

function readingsOfProcesses(gate: ProcessReadings | null, portal: ProcessReadings): Reading[] {
  const each = (name: string, { residentBytes, startedAt }: ProcessReadings): Reading[] => [
    [`coursegit_${name}_resident_memory_bytes`, `The ${name}'s resident memory.`, residentBytes],
    [`coursegit_${name}_start_time_seconds`, `When the ${name} started.`, startedAt],
  ];
  const together = portal.residentBytes + (gate?.residentBytes ?? 0);
  // The later of the two, so that an alert on restarts notices a restart of either.
  const lastStart = Math.max(portal.startedAt, gate?.startedAt ?? 0);
  return [
    ["coursegit_gate_up", "Whether the gate answers.", gate ? 1 : 0],
    ...(gate ? each("gate", gate) : []),
    ...each("portal", portal),
    ["process_resident_memory_bytes", "The resident memory of the gate and the portal together.", together],
    ["process_start_time_seconds", "When the gate or the portal last started.", lastStart],
  ];
}
