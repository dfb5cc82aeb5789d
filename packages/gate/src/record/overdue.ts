/**
 * Records a push that git finished after its intents had expired. A frozen disk or machine can hold git up that long.
 */
import type { Facts } from "@coursegit/core/facts";
import type { RefUpdate } from "@coursegit/core/refs";
import { repoDir } from "@coursegit/repos/folders";
import { classifyUpdate, incoming } from "@coursegit/repos/incoming";
import type { Caller } from "../identity/caller.ts";
import type { Services } from "../services.ts";
import { intentOf } from "./intents.ts";
import { addIntents } from "./push-record.queries.ts";
import { confirmPush } from "./reconcile.ts";

/**
 * `updates` are those that git reported and the push record lacks. Their arrival time expired with the intents, so they
 * get the current time.
 */
export async function recordOverdue(
  services: Services,
  caller: Caller,
  facts: Facts,
  { repoId, updates }: { repoId: string; updates: RefUpdate[] },
): Promise<void> {
  const objects = incoming(repoDir(services.settings.repoRoot, repoId), "");
  const pushedAt = new Date();
  const intents = [];
  for (const update of updates) {
    const rewound = (await classifyUpdate(objects, update)) === "rewind";
    intents.push(intentOf(caller, facts, { ...update, repoId, rewound, pushedAt }));
  }
  await addIntents(services.db, intents);
  // Report no ref as moved, so that the refs alone decide. Another attempt at the same update may be in the record
  // already, and it must not count twice.
  await confirmPush(services, repoId, caller.requestId, []);
}
