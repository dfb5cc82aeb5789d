// Dispatchers run in this process, beside the service's own, and so stand for more gateways.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { randomId } from "@coursegit/core/secrets";
import { openServices } from "@coursegit/gate/services";
import { deleteExpiredRows } from "@coursegit/portal/deletion/retention";
import { openDispatcher } from "@coursegit/portal/webhooks/dispatcher";
import { until } from "../support/processes.js";
import { minutesFromNow, unique } from "../support/provision.js";
import { startReceiver } from "../support/receiver.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const gateways = [1, 2].map(() => openServices(stack.settings, { info() {}, warn() {}, error: console.error }));
after(() => Promise.all(gateways.map((services) => services.close())));
const DAY = 24 * 60;

/** A webhook, and a way to queue pushes for it without git. */
async function subscribe(t, answer) {
  const receiver = await startReceiver(t, answer);
  const name = unique("hook");
  const webhookId = await stack.insert("webhooks", { name, url: receiver.url, secret: "s" });
  t.after(() => stack.sql("DELETE FROM webhooks WHERE id = ?", [webhookId]));
  async function queue(repoId, fields = {}) {
    const uid = randomId();
    const who = { login: "ann", credential: "", transport: "ssh", address: "", byStudent: false, pushedAt: new Date() };
    const what = { ref: "refs/heads/main", beforeCommit: "", afterCommit: "", rewound: false, onDefaultBranch: true };
    const pushId = await stack.insert("pushes", { requestId: uid, repoId, ...who, ...what });
    await stack.insert("deliveries", { uid, webhookId, pushId, repoId, ...fields });
    return uid;
  }
  const api = `/webhooks/${name}`;
  const row = async (uid) => (await stack.sql("SELECT * FROM deliveries WHERE uid = ?", [uid]))[0];
  const tried = (uid) => until("an attempt", () => row(uid).then((found) => found.last_result && found));
  return { ...receiver, api, queue, row, tried, ids: () => receiver.requests.map(({ json }) => json.id) };
}

test("three gateways send a backlog once each, and each repository's in order", async (t) => {
  const hook = await subscribe(t);
  const lines = { a: [], b: [], c: [], d: [] };
  const nextAttemptAt = minutesFromNow(60);
  for (let round = 0; round < 25; round++) {
    for (const [repo, line] of Object.entries(lines)) line.push(await hook.queue(repo, { nextAttemptAt }));
  }
  assert.deepEqual(hook.ids(), []);
  await stack.api("PUT", hook.api, {});
  const dispatchers = gateways.map((services) => openDispatcher(services, new AbortController().signal));
  await until("the backlog", async () => {
    await Promise.all(dispatchers.map((dispatcher) => dispatcher.poll()));
    return (await stack.sql("SELECT id FROM deliveries WHERE state = 'pending'")).length === 0;
  });
  await Promise.all(dispatchers.map((dispatcher) => dispatcher.idle()));
  for (const line of Object.values(lines))
    assert.deepEqual(
      hook.ids().filter((id) => line.includes(id)),
      line,
    );
});

test("a claim holds its line until it lapses, and holds no other", async (t) => {
  const hook = await subscribe(t);
  const claimed = await hook.queue("a", { attempts: 1, leasedUntil: minutesFromNow(60) });
  const [behind, elsewhere] = [await hook.queue("a"), await hook.queue("b")];
  await hook.tried(elsewhere);
  assert.equal((await stack.api("POST", `${hook.api}/deliveries/${claimed}/redeliver`)).status, 409);
  await stack.sql("UPDATE deliveries SET leased_until = ? WHERE uid = ?", [minutesFromNow(-1), claimed]);
  await hook.tried(behind);
  assert.deepEqual(hook.ids(), [elsewhere, claimed, behind]);
});

test("pauses double up to ten minutes, and after three days the line moves on", async (t) => {
  const hook = await subscribe(t, () => 503);
  for (const [attempts, seconds] of [
    [8, 256],
    [2000, 600],
  ]) {
    const start = Date.now();
    const { state, next_attempt_at } = await hook.tried(
      await hook.queue(unique("r"), { attempts, queuedAt: minutesFromNow(-2.9 * DAY) }),
    );
    const attemptedAt = next_attempt_at - seconds * 1000;
    assert.ok(state === "pending" && start <= attemptedAt && attemptedAt <= Date.now());
  }
  const [old, next] = [await hook.queue("a", { queuedAt: minutesFromNow(-3 * DAY) }), await hook.queue("a")];
  await hook.tried(next);
  assert.deepEqual(
    (await stack.api("GET", `${hook.api}/deliveries?state=failed`)).body.items.map(({ id }) => id),
    [old],
  );

  await stack.sql("UPDATE deliveries SET last_result = NULL WHERE uid = ?", [old]);
  await stack.api("POST", `${hook.api}/deliveries/${old}/redeliver`);
  assert.equal((await hook.tried(old)).state, "pending");
});

test("a delivery whose push was deleted by SQL fails, and blocks nothing", async (t) => {
  const hook = await subscribe(t);
  const [orphan, next] = [await hook.queue("a", { pushId: 0 }), await hook.queue("a")];
  await hook.tried(next);
  assert.deepEqual([(await hook.row(orphan)).state, hook.ids()], ["failed", [next]]);
});

test("old deliveries go with the audit log, unless they are still pending", async (t) => {
  const hook = await subscribe(t);
  const aged = (state, days) =>
    hook.queue("a", { state, queuedAt: minutesFromNow(-days * DAY), nextAttemptAt: minutesFromNow(60) });
  const uids = [
    await aged("delivered", 366),
    await aged("failed", 366),
    await aged("pending", 366),
    await aged("failed", 364),
  ];
  await deleteExpiredRows(gateways[0]);
  assert.deepEqual((await Promise.all(uids.map(hook.row))).map(Boolean), [false, false, true, true]);
});
