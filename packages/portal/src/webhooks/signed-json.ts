/** The format that docs/backends/webhooks.md describes. */
import { createHmac } from "node:crypto";
import { isLate } from "@coursegit/core/deadlines";
import { ADMIN, FULL_SCOPE, type Principal } from "@coursegit/core/facts";
import { deadlinesOf, fullName } from "@coursegit/core/places";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import type { RecordedPush } from "@coursegit/gate/record/push-record.queries";
import type { DeliveryFormat } from "./format.ts";

export const signedJson: DeliveryFormat = {
  async message({ db }, { uid, webhook, push }) {
    const facts = await accessFacts(db, pusherOf(push), { id: push.repoId });
    const { place, repo } = facts;
    const body = JSON.stringify({
      id: uid,
      event: "push",
      repository: { id: push.repoId, path: place ? fullName(facts) : (repo?.path ?? null) },
      course: place?.course.name ?? null,
      task: place?.task?.name ?? null,
      owner: place && "name" in place.slot ? place.slot.name : null,
      user: push.login,
      ref: push.ref,
      before: push.beforeCommit,
      after: push.afterCommit,
      rewound: push.rewound,
      pushedAt: push.pushedAt,
      late: push.byStudent && isLate(push.pushedAt, deadlinesOf(facts)),
    });
    const signature = `sha256=${createHmac("sha256", webhook.secret).update(body).digest("hex")}`;
    return {
      url: webhook.url,
      body,
      headers: { "X-Coursegit-Event": "push", "X-Coursegit-Delivery": uid, "X-Coursegit-Signature": signature },
    };
  },

  // Retrying is always safe, because a receiver can recognize a repeat by its ID.
  retries: () => true,
};

/**
 * Stands in for the pusher when the deadlines are looked up, since in a shared repository each student has their own.
 * It authorizes nothing.
 */
function pusherOf({ userId, login }: RecordedPush): Principal {
  if (userId === null) return ADMIN;
  const credential = { kind: "password", userId } as const;
  return {
    kind: "user",
    id: userId,
    login,
    disabled: false,
    credential,
    scope: FULL_SCOPE,
    seal: null,
    expiresAt: null,
  };
}
