import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { NO_COMMIT } from "@coursegit/core/refs";
import { succeeded, until } from "../support/processes.js";
import { minutesFromNow, unique } from "../support/provision.js";
import { startReceiver } from "../support/receiver.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();
const { ann, bob, teacher, course, task } = await stack.classroom({ dueAt: minutesFromNow(-5) });
const example = (language) =>
  new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s").exec(readFileSync("docs/backends/webhooks.md", "utf8"))[1];
const { isFromCoursegit } = await import(`data:text/javascript,${encodeURIComponent(example("js"))}`);

async function subscribe(t, answer, fields = {}) {
  const receiver = await startReceiver(t, answer);
  const api = `/webhooks/${unique("hook")}`;
  const { status, body } = await stack.api("PUT", api, { url: receiver.url, ...fields });
  assert.equal(status, 201);
  t.after(() => stack.api("DELETE", api));
  const list = async (query = "") => (await stack.api("GET", `${api}/deliveries?${query}`)).body;
  const delivered = (count) => until("deliveries", async () => (await list("state=delivered")).items.length === count);
  return { ...receiver, ...body, api, list, delivered };
}

onBothTransports(
  "a push is sent as the manual describes it, and the manual's code verifies it",
  async (transport, t) => {
    const hook = await subscribe(t);
    const student = transport === "ssh" ? ann : bob;
    const commit = await student.via(transport).push(task.path);
    const [{ json, body, headers }] = await hook.got(1);
    const [{ pushedAt }] = await stack.sql("SELECT pushed_at AS pushedAt FROM pushes WHERE after_commit = ?", [commit]);
    assert.deepEqual(json, {
      id: headers["x-coursegit-delivery"],
      event: headers["x-coursegit-event"],
      repository: { id: (await stack.repoOf(task, student)).id, path: `${task.path}/${student.login}` },
      course: course.name,
      task: task.name,
      owner: student.login,
      user: student.login,
      ref: "refs/heads/main",
      before: NO_COMMIT,
      after: commit,
      rewound: false,
      pushedAt: pushedAt.toISOString(),
      late: true,
    });
    assert.deepEqual(Object.keys(json), Object.keys(JSON.parse(example("json"))));
    assert.ok(isFromCoursegit(hook.secret, body, headers));
    assert.ok(!isFromCoursegit("another", body, headers) && !isFromCoursegit(hook.secret, `${body} `, headers));
  },
);

test("each ref is a delivery, a refused push is none, and a course's webhook hears only of that course", async (t) => {
  const [all, ofCourse] = [await subscribe(t), await subscribe(t, undefined, { course: course.name })];
  const repo = await stack.repo({ writers: [ann] });
  const work = await ann.via("https").init(repo.path);
  const first = await work.commit();
  await work.commit();
  succeeded(await work.push("HEAD", "HEAD:refs/heads/úkol"));
  assert.notEqual((await work.push("HEAD:refs/replace/x")).status, 0);
  succeeded(await work.push(`+${first}:refs/heads/main`, ":úkol"));
  const sent = (await all.got(4)).map(({ json }) => json);
  assert.deepEqual(
    sent.map(({ ref, rewound, after }) => [ref.slice(11), rewound, after === NO_COMMIT]),
    [
      ["main", false, false],
      ["úkol", false, false],
      ["main", true, false],
      ["úkol", false, true],
    ],
  );
  const [{ repository, owner, course: none, late }] = sent;
  assert.deepEqual([repository, owner, none, late], [{ id: repo.id, path: repo.path }, null, null, false]);
  assert.deepEqual((await ofCourse.list()).items, []);

  const page = await all.list("limit=3");
  const items = [...page.items, ...(await all.list(`cursor=${page.next}`)).items];
  assert.deepEqual(
    items.map(({ id }) => id),
    sent.map(({ id }) => id),
  );
});

test("a redelivery keeps its ID, and follows an extension given since", async (t) => {
  const hook = await subscribe(t);
  const shared = await course.task({ mode: "shared", studentsWrite: true, dueAt: minutesFromNow(-5) });
  await ann.via("https").push(shared.path);
  await hook.delivered(1);
  await stack.insert("extensions", { taskId: shared.id, userId: ann.id, days: 1 });
  const [{ json }] = hook.requests;
  assert.equal((await stack.api("POST", `${hook.api}/deliveries/${json.id}/redeliver`)).body.state, "pending");
  assert.deepEqual([json.late, (await hook.got(2))[1].json], [true, { ...json, late: false }]);
  assert.equal((await stack.api("POST", `${hook.api}/deliveries/none/redeliver`)).status, 404);
});

test("retries survive a restart, and a push made meanwhile waits its turn", async (t) => {
  let status = 500;
  const hook = await subscribe(t, () => status);
  const work = await ann.via("ssh").init((await stack.repo({ writers: [ann] })).path);
  const commits = [await work.commit()];
  succeeded(await work.push());
  const waiting = await until("a failure", async () =>
    (await hook.list("state=pending")).items.find((item) => item.lastResult),
  );
  assert.equal(waiting.lastResult, "HTTP 500");
  await stack.without("portal", async () => {
    commits.push(await work.commit());
    succeeded(await work.push());
    status = 200;
  });
  await hook.delivered(2);
  const sent = hook.requests.map(({ json }) => json);
  assert.equal(sent.pop().after, commits[1]);
  assert.ok(sent.length > 1 && sent.every(({ id, after }) => id === waiting.id && after === commits[0]));
});

test("a hanging receiver holds up no push and no other webhook, and a stop waits for its answer", async (t) => {
  const [hanging, sound] = [await subscribe(t, () => {}), await subscribe(t)];
  await teacher.via("https").push(task.path);
  const [[{ json }]] = [await hanging.got(1), await sound.got(1)];
  assert.deepEqual([json.owner, json.late, json.repository.path], [null, false, `${task.path}/_source`]);
  const stopping = stack.without("portal", () =>
    stack.sql("SELECT state, leased_until FROM deliveries WHERE uid = ?", [json.id]),
  );
  await until("the stop", async () => (await stack.api("GET", "/webhooks")).status === 503);
  hanging.requests.at(-1).response.end();
  const [row] = await stopping;
  // On a machine slow enough for the time limit to pass, it is pending instead.
  assert.equal(row.leased_until, null);
  assert.notEqual(row.state, "failed");
});

test("only the admin sets or sees a webhook, its secret is shown once, and changes are audited", async (t) => {
  const hook = await subscribe(t);
  for (const [method, path] of [
    ["GET", "/webhooks"],
    ...["GET", "PUT", "DELETE"].map((method) => [method, hook.api]),
    ["GET", `${hook.api}/deliveries`],
    ["POST", `${hook.api}/deliveries/x/redeliver`],
  ]) {
    assert.equal((await stack.api(method, path, undefined, teacher.token)).status, 403, path);
    assert.equal((await stack.api(method, path, undefined, null)).status, 401, path);
  }
  const shown = { name: hook.name, url: hook.url, course: null, createdAt: hook.createdAt };
  assert.deepEqual((await stack.api("GET", "/webhooks")).body, { items: [shown], next: null });
  assert.deepEqual((await stack.api("PUT", hook.api, { secret: "changed-secret" })).body, shown);
  for (const wrong of [
    { url: "ftp://127.0.0.1/" },
    { url: "http://" },
    { url: `${hook.url}\n` },
    { secret: "" },
    { uri: "x" },
  ]) {
    assert.equal((await stack.api("PUT", hook.api, wrong)).status, 400, JSON.stringify(wrong));
  }
  assert.equal((await stack.api("PUT", hook.api, { course: "none" })).status, 404);
  assert.equal((await stack.api("PUT", "/webhooks/without-url", {})).status, 400);
  assert.deepEqual((await stack.api("GET", hook.api)).body, shown);
  assert.equal((await stack.api("DELETE", hook.api)).status, 204);
  assert.equal((await stack.api("GET", hook.api)).status, 404);

  const rows = await stack.sql(
    "SELECT action, detail FROM audit_log WHERE kind = 'change' AND target = ? ORDER BY id",
    [hook.name],
  );
  assert.deepEqual(
    rows.map(({ action }) => action),
    ["add webhook", "change webhook", "delete webhook"],
  );
  assert.doesNotMatch(
    JSON.stringify(rows) + stack.serviceLogs(),
    new RegExp(`${hook.secret}|changed-secret|${hook.url}`),
  );
});

test("the manual's SQL makes a webhook", async (t) => {
  const receiver = await startReceiver(t);
  await stack.sql(example("sql").replace(/https:[^']+/, receiver.url.replace("//", "//judge:pass@")));
  await bob.via("https").push(task.path);
  const [{ body, headers }] = await receiver.got(1);
  assert.ok(isFromCoursegit("a long random text", body, headers));
  assert.equal(headers.authorization, `Basic ${btoa("judge:pass")}`);
});
