/** The mirrors' part of the metrics. */
import type { Db } from "@coursegit/db/connection";
import { copiesBehind } from "./mirrors.queries.ts";

export async function mirrorReadings(db: Db): Promise<[name: string, help: string, value: number][]> {
  const behind = await copiesBehind(db);
  const total = (groups: typeof behind): number => groups.reduce((sum, { count }) => sum + count, 0);
  const waited = Math.max(0, ...behind.map(({ since }) => (since ? (Date.now() - +since) / 1000 : 0)));
  return [
    ["coursegit_mirror_backlog", "Copies on mirrors that are out of date.", total(behind)],
    ["coursegit_mirror_backlog_age_seconds", "How long the oldest of them has been so.", waited],
    [
      "coursegit_mirror_failures",
      "Those whose last attempt failed.",
      total(behind.filter(({ state }) => state === "failing")),
    ],
  ];
}
