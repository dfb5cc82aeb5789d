/** Prometheus metrics. A request only adds to two of them; all that costs something is read when they are scraped. */
import { statfs } from "node:fs/promises";
import type { Meter } from "@coursegit/gate/logging/meter";
import type { Services } from "@coursegit/gate/services";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { totals } from "./totals.queries.ts";

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

type Reading = [name: string, help: string, value: number];

export function prometheusMeter(services: Services): Meter {
  const requests = new Registry();
  const about = (name: string, help: string, labelNames: string[]) => {
    return { name: `coursegit_${name}`, help, labelNames, registers: [requests], buckets: BUCKETS };
  };
  const gitSteps = new Counter(about("git_requests_total", "Steps of git requests.", ["transport", "step", "verdict"]));
  const gitSeconds = new Histogram(about("git_decision_seconds", "Time to a step's verdict.", ["transport", "step"]));
  const webRequests = new Counter(about("web_requests_total", "API and page requests.", ["area", "status"]));
  const webSeconds = new Histogram(about("web_request_seconds", "Time to an answer's first byte.", ["area"]));

  return {
    gitStep(transport, step, verdict, seconds) {
      gitSteps.inc({ transport, step, verdict });
      gitSeconds.observe({ transport, step }, seconds);
    },
    webRequest(area, status, seconds) {
      webRequests.inc({ area, status });
      webSeconds.observe({ area }, seconds);
    },
    async report() {
      // Made anew, so that what cannot be read now is absent rather than stale.
      const state = new Registry();
      const readings = await Promise.all([databaseReadings(services), diskReadings(services)]);
      for (const [name, help, value] of [...readings.flat(), ...processReadings()]) {
        new Gauge({ name, help, registers: [state] }).set(value);
      }
      return Registry.merge([requests, state]).metrics();
    },
  };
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

function processReadings(): Reading[] {
  return [
    ["process_resident_memory_bytes", "The service's resident memory.", process.memoryUsage.rss()],
    ["process_start_time_seconds", "When the service started.", Math.round(performance.timeOrigin / 1000)],
  ];
}
