/** Sends one delivery of a webhook again, or all that have failed. */
import type { Schemas } from "@coursegit/client/routes";
import { UsageError } from "@coursegit/core/command-failure";
import type { Invocation } from "./invocation.ts";
import type { Column } from "./tables.ts";
import { progress } from "./terminal.ts";

type Delivery = Schemas["Delivery"];

export async function redeliver(
  cli: Invocation<{ name: string; id?: string; failed?: boolean }>,
  columns: Column<Delivery>[],
): Promise<void> {
  const { name, id, failed: all = false } = cli.values;
  if (all === (id !== undefined)) throw new UsageError("Give either a delivery's ID or --failed.");
  const server = await cli.server();
  const queue = (id: string) =>
    server.call("POST /webhooks/{name}/deliveries/{id}/redeliver", { params: { name, id } });
  if (id !== undefined) return cli.showRecord(await queue(id), columns);

  // The list is oldest first, so each repository's deliveries are queued in the order of their pushes.
  const failed = await server.all("GET /webhooks/{name}/deliveries", { params: { name }, query: { state: "failed" } });
  const queued: Delivery[] = [];
  for (const delivery of failed) {
    progress(`Queued ${queued.length} of ${failed.length}`);
    queued.push(await queue(delivery.id));
  }
  await cli.showList([{ items: queued }], columns);
}
