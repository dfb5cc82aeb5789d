// A judge and a webhook are set up as the manual shows. When deliveries fail, the doctor's remedies get them through.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { calls } from "../api/calls.js";
import { until } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useStack } from "../support/stack.js";
import { computer } from "./computer.js";
import { blocksOf, examples, readManual, restOfLine } from "./excerpts.js";

const SECRET = "the judge's secret";
const submissions = [];
/** Like oj-backend, it has one route for submissions, and can fail after it has stored one. */
const backend = await startReceiver({ after }, ({ url, headers, json }) => {
  if (url !== "/api/internal/submission") return 404;
  if (headers.authorization !== SECRET) return 401;
  submissions.push(json);
  return json.additional_data === "crash" ? 500 : 201;
});
const { origin } = new URL(backend.url);
const shownSettings = blocksOf("docs/backends/judge.md").find(({ language }) => language === "json").code;
const { judge } = JSON.parse(shownSettings.replace("https://oj.uni.example", origin).replace("…", SECRET));

const stack = await useStack({ judge });
const { ok } = calls(stack);
const admin = computer(
  stack,
  {},
  {
    COURSEGIT_URL: stack.https,
    COURSEGIT_TOKEN: stack.adminToken,
    COURSEGIT_SETTINGS: stack.settingsFile,
    ADMIN_TOKEN: stack.adminToken,
    CURL_CA_BUNDLE: stack.caFile,
  },
);
const [baseUrl, , addGrader, followJudge] = examples(stack, "docs/backends/judge.md", "Setting it up");

const post = (path, body) =>
  admin.output(`curl -sS --fail-with-body ${baseUrl.trim().replace("ADMIN_TOKEN", stack.adminToken)}${path} -d @-`, {
    input: JSON.stringify(body),
  });
const [course, assignment, password] = [randomUUID(), randomUUID(), "correct horse"];
for (const login of ["ann", "rivera"]) await post("/users", { email: `${login}@uni.example`, password });
await post("/courses", { name: "CS101", uuid: course });
await post(`/courses/${course}/instructors`, { instructor_name: "rivera@uni.example" });
await post(`/courses/${course}/assignments`, { name: "HW1", uuid: assignment });
const addRepo = (repo_name, additional_data) =>
  post(`/courses/${course}/assignments/${assignment}/repos`, {
    owners: ["ann@uni.example"],
    ddl: "2999-01-01",
    repo_name,
    additional_data,
  });
const ann = stack.client("https", { name: "ann", secret: password });

async function doctor() {
  const { status, stdout } = await admin.paste("coursegit doctor --only deliveries");
  return { status, stdout, isContent: stdout.startsWith("ok ") };
}

const untilDeliveries = (webhook, what, holds) =>
  until(what, async () => holds((await ok("GET", `/webhooks/${webhook}/deliveries`)).items));
const settled = (webhook) =>
  untilDeliveries(webhook, "an empty queue", (all) => all.every(({ state }) => state !== "pending"));

async function restartWith(changes) {
  const settings = JSON.parse(readFileSync(stack.settingsFile, "utf8"));
  await stack.without("portal", () =>
    writeFileSync(stack.settingsFile, JSON.stringify({ ...settings, judge: { ...judge, ...changes } })),
  );
}

test("set up as its page shows, the judge hears of a push, and its grader can read it", async () => {
  await addRepo("ann");
  const commit = await ann.push("cs101/hw1");
  await settled("_judge");
  assert.deepEqual(submissions, [{ assignment_uid: assignment, upstream: `${stack.ssh}/cs101/hw1/ann.git` }]);
  assert.ok((await doctor()).isContent);

  const { keyFile, publicKey } = await stack.keyPair();
  admin.write("grader.pub", publicKey);
  await admin.must(addGrader);
  const grader = computer(stack, { keyFile });
  assert.equal(await grader.output(`git clone ${submissions[0].upstream}; git -C ann rev-parse HEAD`), commit);
  assert.match((await grader.paste("git -C ann push origin HEAD:graded")).stderr, /may read .* but not push/);
});

test("the doctor names the setting that the judge refuses, and its remedy delivers each lost push once", async () => {
  for (const [mistake, finding] of [
    [{ backendUrl: `${origin}/` }, /^fault .*The judge .*HTTP 404.*\n.*ends in \/api\/.*judge\.backendUrl/],
    [{ authorization: "stale" }, /^fault .*The judge .*HTTP 401.*\n.*judge\.authorization/],
  ]) {
    const before = submissions.length;
    await restartWith(mistake);
    await ann.push("cs101/hw1/ann");
    await ann.push("cs101/hw1/ann");
    await settled("_judge");
    const { status, stdout } = await doctor();
    assert.match(stdout, finding);
    assert.equal(status, 1);

    await restartWith({});
    await admin.must(restOfLine(stdout, "coursegit webhooks redeliver"));
    await settled("_judge");
    assert.equal(submissions.length, before + 2);
    assert.ok((await doctor()).isContent);
  }
});

test("where the judge may have stored a push, the doctor does not advise sending them all again", async () => {
  await addRepo("crash", "crash");
  await ann.push("cs101/hw1/crash");
  await settled("_judge");
  await ann.push("cs101/hw1/ann");
  await settled("_judge");
  const { status, stdout } = await doctor();
  assert.match(stdout, /^warning .*1 ref update \(HTTP 500\).*\n.*counts a repeat/);
  assert.equal(status, 0);

  const [, id] = /^([0-9a-f]{32}) /m.exec(await admin.output(/List them \((.*?)\)/.exec(stdout)[1]));
  // With its repository deleted, the delivery has nothing left to send, and nothing for the doctor to mend.
  await admin.must("coursegit repos delete cs101/hw1/crash --yes");
  await admin.must(restOfLine(stdout, "coursegit webhooks redeliver").replace("ID", id));
  await settled("_judge");
  assert.ok((await doctor()).isContent);
});

test("a repository from the old server is moved over as the judge's page says", async () => {
  const { ssh_url_to_repo: upstream } = JSON.parse(await addRepo("moved"));
  const old = await ann.init("unused");
  const commit = await old.commit();
  await old.must("branch", "-m", "master");
  const [, push] = /`(git push [^`]+)`/.exec(readManual("docs/backends/judge.md"));
  const instructor = computer(stack, { login: "rivera", password });
  await instructor.must(
    `git clone --mirror ${old.dir} old.git; cd old.git; ${push} ${stack.https}/cs101/hw1/moved.git`,
  );
  assert.equal(await ann.head("cs101/hw1/moved"), commit);
  await settled("_judge");
  assert.equal(submissions.at(-1).upstream, upstream);
});

test("the judge's page moves a deadline and removes an instructor", async () => {
  await admin.must(followJudge);
  const { closesAt } = await ok("GET", "/courses/cs101/tasks/hw1/extensions/ann");
  assert.equal(closesAt, "2027-03-08T15:59:59.999Z");
  assert.equal((await stack.api("GET", "/courses/cs101/members/rivera")).status, 404);
});

test("a webhook is added as its page shows, fails, and is mended as the doctor and the page say", async (t) => {
  const receiver = await startReceiver(t, ({ url }) => (url === "/hook" ? 204 : 404));
  const student = await stack.user("bob");
  const task = await (await stack.course({ name: "graphics", students: [student] })).task();
  const [add] = examples(stack, "docs/backends/webhooks.md", "Webhooks");
  await admin.must(add.replace("https://judge.uni.example", new URL(receiver.url).origin));
  const commit = await student.via("https").push(`graphics/${task.name}`);
  await untilDeliveries("judge", "an attempt", ([{ lastResult }]) => lastResult);
  const retrying = await doctor();
  assert.match(retrying.stdout, /^warning .*webhook judge has not taken 1 ref update \(HTTP 404\).*\n.*keeps trying/);

  await stack.sql("UPDATE deliveries SET queued_at = queued_at - INTERVAL 3 DAY WHERE state = 'pending'");
  await settled("judge");
  const { stdout } = await doctor();
  assert.match(stdout, /^fault .*webhook judge .*given up/);
  await admin.must(/\((coursegit .*?)\)/.exec(stdout)[1].replace("URL", receiver.url));
  const [resend] = examples(stack, "docs/backends/webhooks.md", "When deliveries fail");
  assert.ok(resend.includes(restOfLine(stdout, "coursegit webhooks redeliver")));
  assert.match(await admin.output(resend), /failed +\d+ +HTTP 404/);
  await settled("judge");
  assert.deepEqual([receiver.requests.at(-1).url, receiver.requests.at(-1).json.after], ["/hook", commit]);
  assert.ok((await doctor()).isContent);
  for (const unclear of ["", "abc --failed"])
    assert.equal((await admin.paste(`coursegit webhooks redeliver judge ${unclear}`)).status, 2);
});
