// What an operator watches: logs, health and metrics. And how the service stops.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { hashToken } from "@coursegit/core/secrets";
import { refused, succeeded, until } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const METRICS_TOKEN = "cgt_only-for-metrics";

/** A script that, while `NAME.hold` exists, reports its arrival and waits. */
const holdingScript = (name) =>
  `#!/bin/sh\n[ ! -e ${name}.hold ] || : >${name}.reached\nwhile [ -e ${name}.hold ]; do sleep 0.05; done\n`;

const stack = await useStack((scratch) => {
  writeFileSync(join(scratch, "judge"), holdingScript(join(scratch, "judge")), { mode: 0o755 });
  return {
    metricsTokenHash: hashToken(METRICS_TOKEN),
    triggerTimeoutSeconds: 60,
    triggers: { "before-refs": [join(scratch, "judge")] },
  };
});
const ann = await stack.user("ann", { password: "correct horse" });

const lines = (part) =>
  stack
    .log(part)
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const logged = (part, wanted) => until(`a line in ${part}.log`, () => lines(part).find(wanted));
const get = (path, token) =>
  fetch(`${stack.http}${path}`, { headers: token ? { authorization: `Bearer ${token}` } : {} });
const auditRow = (requestId) =>
  until("the audit row", async () => (await stack.sql("SELECT * FROM audit_log WHERE request_id = ?", [requestId]))[0]);

async function metrics() {
  const samples = (await (await get("/api/metrics", METRICS_TOKEN)).text()).matchAll(/^([^#\n]\S*) (\S+)$/gm);
  return Object.fromEntries([...samples].map(([, name, value]) => [name, Number(value)]));
}

onBothTransports("one ID follows a push from the gate through both hooks into the record", async (via) => {
  const { id, path } = await stack.repo({ writers: [ann] });
  await ann.via(via).push(path);
  const [{ request_id: requestId }] = await stack.sql("SELECT request_id FROM pushes WHERE repo_id = ?", [id]);
  await logged("service", (line) => line.requestId === requestId && line.step === "post-receive");
  const steps = lines("service").filter((line) => line.requestId === requestId);
  assert.deepEqual(
    steps.map(({ step, verdict }) => `${step} ${verdict}`),
    ["receive-pack allowed", "pre-receive allowed", "post-receive allowed"],
  );
  if (via === "https") {
    const access = await logged("access", (line) => line.requestId === requestId);
    assert.deepEqual([access.path, access.status], [`/${path}.git/git-receive-pack`, "200"]);
  }
});

test("a refusal, an API change and a page have nginx's ID too, whatever ID the client sends", async () => {
  const { path } = await stack.repo();
  refused(await ann.via("https").lsRemote(path), /not found/);
  const refusal = await logged("access", (line) => line.path.includes(path) && line.status === "404");
  assert.equal((await logged("service", (line) => line.requestId === refusal.requestId)).verdict, "not-found");
  assert.equal((await auditRow(refusal.requestId)).kind, "refusal");

  const forged = "f".repeat(32);
  const headers = { authorization: `Bearer ${stack.adminToken}`, "content-type": "application/json" };
  const change = await fetch(`${stack.http}/api/v1/users/carol`, {
    method: "PUT",
    headers: { ...headers, "x-request-id": forged },
    body: "{}",
  });
  for (const response of [change, await get("/-/no-such-page")]) {
    const requestId = response.headers.get("x-request-id");
    assert.notEqual(requestId, forged);
    assert.equal((await logged("portal", (line) => line.requestId === requestId)).status, response.status);
    assert.equal((await logged("access", (line) => line.requestId === requestId)).status, String(response.status));
  }
  assert.equal((await auditRow(change.headers.get("x-request-id"))).target, "carol");
});

test("the logs stay JSON, and hold no secret", async () => {
  const { path } = await stack.repo({ readers: [ann] });
  succeeded(await ann.via("https", ann.password).lsRemote(path));
  const odd = await get(`/api/a%22b%0A%1Bc?token=${ann.token}`, ann.token);
  for (const part of ["access", "portal", "service"]) {
    await logged(part, (line) => line.requestId === odd.headers.get("x-request-id") || line.step === "upload-pack");
    for (const secret of [ann.token, ann.password, stack.adminToken, "\x1b"])
      assert.ok(!stack.log(part).includes(secret));
  }
});

test("readiness names what is missing, while liveness and metrics go on", async () => {
  async function assertFailing(...failing) {
    for (const path of ["/api/health", "/api/health/ready"]) {
      const response = await get(path);
      assert.deepEqual([response.status, (await response.json()).failing ?? []], [failing[0] ? 503 : 200, failing]);
    }
    assert.equal((await get("/api/health/live")).status, 200);
  }
  await assertFailing();
  await stack.without("fcgiwrap", async () => {
    await until("its last worker to end", async () => !(await get("/api/health")).ok);
    await assertFailing("fcgiwrap");
  });
  const paths = { repositories: stack.repoRoot, hooks: join(stack.settings.siteDir, "hooks/post-receive") };
  for (const [part, path] of Object.entries(paths)) {
    renameSync(path, `${path}.away`);
    await assertFailing(part).finally(() => renameSync(`${path}.away`, path));
  }
  await stack.without("database", async () => {
    await assertFailing("database");
    const during = await metrics();
    assert.deepEqual([during.coursegit_database_up, during.coursegit_repositories], [0, undefined]);
  });
  await until("readiness", async () => (await get("/api/health/ready")).ok);
});

test("metrics need the metrics token or the admin's, and the metrics token opens nothing else", async () => {
  for (const token of [undefined, ann.token, hashToken(METRICS_TOKEN)]) {
    assert.equal((await get("/api/metrics", token)).status, 401);
  }
  assert.equal((await get("/api/metrics", stack.adminToken)).status, 200);
  assert.equal((await get("/api/v1/users", METRICS_TOKEN)).status, 401);
});

test("metrics count verdicts, latency, repositories, disk and the webhook backlog", async () => {
  const before = await metrics();
  const [own, other] = [await stack.repo({ writers: [ann] }), await stack.repo()];
  // The stack's own nginx answers a POST there with 405, so the delivery stays in the backlog.
  await stack.insert("webhooks", { name: "judge", url: `${stack.http}/api/health`, secret: "a secret of some length" });
  await ann.via("ssh").push(own.path);
  refused(await ann.via("https").lsRemote(other.path), /not found/);
  await get("/api/v1/users", stack.adminToken);

  const after = await metrics();
  const grown = (name) => after[`coursegit_${name}`] - (before[`coursegit_${name}`] ?? 0);
  for (const step of ["upload-pack", "receive-pack", "pre-receive", "post-receive"]) {
    assert.equal(grown(`git_requests_total{transport="ssh",step="${step}",verdict="allowed"}`), 1);
    assert.equal(grown(`git_decision_seconds_count{transport="ssh",step="${step}"}`), 1);
  }
  assert.ok(grown('git_requests_total{transport="ssh",step="key-lookup",verdict="allowed"}') >= 2);
  assert.equal(grown('git_requests_total{transport="http",step="advertise",verdict="not-found"}'), 1);
  assert.equal(grown('web_requests_total{area="api",status="200"}'), 1);
  assert.deepEqual([grown("repositories"), grown("webhook_backlog")], [2, 1]);
  assert.ok(after.coursegit_webhook_backlog_age_seconds > 0);
  assert.ok(after.coursegit_disk_free_bytes > 0 && after.coursegit_disk_free_bytes < after.coursegit_disk_size_bytes);
  assert.doesNotMatch(Object.keys(after).join(), new RegExp(`tools|${ann.login}`));
  await stack.sql("DELETE FROM webhooks");
});

/** Stops the gate while a push is held by a script, and expects the push to be saved and recorded once. */
async function stopDuring(work, repo, name, { waitsForIt }) {
  const commit = await work.commit();
  writeFileSync(`${name}.hold`, "");
  const pushing = work.push();
  await until("the push to be under way", () => existsSync(`${name}.reached`));
  const earlier = lines("service").length;
  const said = (message) =>
    lines("service")
      .slice(earlier)
      .some(({ msg }) => msg === message);
  const stopping = stack.parts.service.stop();
  try {
    await until("the stop to begin", () => said("stopping"));
    if (waitsForIt) assert.equal((await get("/api/health/ready")).status, 503);
    else await stopping;
    assert.equal(said("stopped"), !waitsForIt);
    for (const ending of ["hold", "reached"]) rmSync(`${name}.${ending}`);
    assert.match(succeeded(await pushing).stderr, /Saved in/);
  } finally {
    await stopping.then(() => stack.parts.service.start());
  }
  assert.ok(said("stopped"));
  assert.deepEqual(await stack.sql("SELECT after_commit FROM pushes WHERE repo_id = ?", [repo.id]), [
    { after_commit: commit },
  ]);
}

onBothTransports("a stop waits for a push that is being judged", async (via) => {
  const repo = await stack.repo({ writers: [ann] });
  await stopDuring(await ann.via(via).init(repo.path), repo, join(stack.scratch, "judge"), { waitsForIt: true });
});

test("a push that was admitted before a stop, and sends its data after it, is saved", async () => {
  const repo = await stack.repo({ writers: [ann] });
  const work = await ann.via("ssh").init(repo.path);
  mkdirSync(join(work.dir, ".git/hooks"));
  writeFileSync(join(work.dir, ".git/hooks/pre-push"), holdingScript(join(stack.scratch, "upload")), { mode: 0o755 });
  await stopDuring(work, repo, join(stack.scratch, "upload"), { waitsForIt: false });
});
