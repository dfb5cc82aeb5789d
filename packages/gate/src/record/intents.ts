/**
 * An intent is the row that is stored for an approved ref update before git makes it. So the pusher and the time are
 * known even if git or the gate dies before the push is recorded.
 */
import { actorName, credentialName, type Facts } from "@coursegit/core/facts";
import type { RefUpdate } from "@coursegit/core/refs";
import type { Caller } from "../identity/caller.ts";
import type { PushIntent } from "./push-record.queries.ts";

interface TimedUpdate extends RefUpdate {
  repoId: string;
  rewound: boolean;
  pushedAt: Date;
}

export function intentOf(caller: Caller, { place }: Facts, update: TimedUpdate): Omit<PushIntent, "id"> {
  const { principal, requestId, transport, address } = caller;
  const { repoId, ref, before, after, rewound, pushedAt } = update;
  return {
    requestId,
    repoId,
    courseId: place?.course.id ?? null,
    taskId: place?.task?.id ?? null,
    userId: principal.kind === "user" ? principal.id : null,
    login: actorName(principal),
    credential: credentialName(principal) ?? "",
    transport,
    address,
    ref,
    beforeCommit: before,
    afterCommit: after,
    rewound,
    byStudent: place?.role === "student",
    pushedAt,
  };
}
