// Runs the manual's examples that no feature's own test does, in one course with the manual's names.
import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { hashToken } from "@coursegit/core/secrets";
import { calls } from "../api/calls.js";
import { succeeded } from "../support/processes.js";
import { openStack, useStack } from "../support/stack.js";
import { visitor } from "../web/visitor.js";
import { computer } from "./computer.js";
import { examples } from "./excerpts.js";

const METRICS_TOKEN = "for-the-metrics-only";
const stack = await useStack({ metricsTokenHash: hashToken(METRICS_TOKEN) });
const { ok } = calls(stack);
const PASSWORD = "correct horse";

async function person(login) {
  const user = await stack.user(login, { password: PASSWORD });
  await stack.update("users", user.id, { login });
  return { ...user, login, git: stack.client("https", { name: login, secret: user.token }) };
}
const [ann, teacher] = [await person("ann"), await person("teacher")];
await ok("PUT", "/courses/graphics", { timezone: "Europe/Berlin" });
await ok("PUT", "/courses/graphics/members/ann", { role: "student" });
await ok("PUT", "/courses/graphics/members/teacher", { role: "instructor" });
await ok("PUT", "/courses/graphics/tasks/task1", { dueAt: "2027-03-05T23:59:00+01:00" });

const staff = computer(stack, teacher, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: teacher.token });
const operator = computer(
  stack,
  { login: "admin", token: stack.adminToken },
  { COURSEGIT_SETTINGS: stack.settingsFile },
);

/** An example of the form `$ command`, and the lines of output that it shows. */
function transcript(block) {
  const [command, ...shown] = block.trim().split("\n");
  return { command: command.slice("$ ".length), shown };
}

test("starter code is pushed and published", async () => {
  const work = await teacher.git.init("unused");
  await work.commit({ "main.c": "int main;\n" });
  const [push] = examples(stack, "docs/teachers/starter.md", "Starter code");
  const { commit } = JSON.parse(await staff.output(`cd ${work.dir}\n${push.trim()} --json`));
  assert.equal(await ann.git.head("graphics/task1"), commit);

  await work.commit({ "solution.c": "" });
  await staff.output(`cd ${work.dir}\n${push}`);
  const [withdraw] = examples(stack, "docs/teachers/starter.md", "Withdrawing a version");
  assert.match(await staff.output(withdraw), /Nobody had/);
  assert.equal(await ann.git.head("graphics/task1"), commit);
});

test("staff fetch a recorded commit by its hash, after it was forced away", async () => {
  const work = await ann.git.clone("graphics/task1");
  const lost = await work.commit({ "main.c": "first try" });
  succeeded(await work.push());
  succeeded(await work.push("--force", "HEAD~:main"));
  const [fetch] = examples(stack, "docs/teachers/submissions.md", "Which commit counts");
  const script = `git init -q marking; cd marking\n${fetch.replace("FULL_HASH", lost)}git show FETCH_HEAD:main.c`;
  assert.equal(await staff.output(script), "first try");
});

test("a roster is tried in a dry run", async () => {
  copyFileSync(new URL("../fixtures/rosters/canvas.csv", import.meta.url), join(staff.home, "canvas.csv"));
  const report = await staff.output(examples(stack, "docs/teachers/rosters.md", "Rosters")[0]);
  assert.match(report, /adoe.*jnunez.*2 added.*dry run/s);
  assert.equal((await stack.api("GET", "/users/adoe")).status, 404);
});

test("each way to make a one-time link makes one that signs in", async () => {
  await ok("PUT", "/users/zoe", {});
  await ok("PUT", "/courses/graphics/members/zoe", { role: "student" });
  const own = computer(stack, teacher, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: stack.adminToken });
  const printed = await own.output(
    `${examples(stack, "docs/teachers/credentials.md", "One-time links")[0]}cat links.csv`,
  );
  const logins = [];
  for (const link of printed.match(/https:[^\s,]+/g)) {
    const browser = visitor(stack);
    await browser.useLink(link);
    logins.push(await browser.login());
  }
  assert.deepEqual(logins, ["teacher", "ann", "zoe"]);
});

test("each way to sign in to the command line does", async () => {
  const lines = examples(stack, "docs/teachers/cli.md", "Signing in")[0].trim().split("\n");
  const ways = [
    { input: teacher.token, login: "teacher" },
    { file: PASSWORD, login: "ann" },
    { file: ann.token, login: "ann" },
    { login: null },
    { input: PASSWORD, login: "teacher" },
    { login: null },
  ];
  assert.equal(lines.length, ways.length);
  for (const [index, { input, file = "", login }] of ways.entries()) {
    const own = computer(stack);
    own.write("file", `${file}\n`);
    await own.must(`ln -s ${stack.dir} .coursegit\n${lines[index].replace(" DIR", ` ${stack.dir}`)}`, { input });
    assert.equal(JSON.parse(await own.output("coursegit whoami --json")).login, login, lines[index]);
  }
});

test("explain prints what its example shows", async () => {
  const { command, shown } = transcript(examples(stack, "docs/teachers/access.md", "Asking why")[0]);
  const withoutId = (text) => text.replace(/\(ID \S+\)/, "");
  assert.equal(withoutId(await operator.output(command)), withoutId(shown.join("\n")));
});

test("an operator follows their guide from the first course to watching the server", async () => {
  const root = computer(stack, {}, { COURSEGIT_SETTINGS: stack.settingsFile, CURL_CA_BUNDLE: stack.caFile });
  root.write("admin-token", `${stack.adminToken}\n`);
  root.write("metrics-token", `${METRICS_TOKEN}\n`);

  const [firstCourse] = examples(stack, "docs/operators/README.md", "3. Make the first course and teacher");
  const browser = visitor(stack);
  await browser.useLink((await root.output(firstCourse)).split("\n").at(-1));
  assert.equal(await browser.login(), "rivera");

  const [doctor] = examples(stack, "docs/operators/README.md", "4. Check with the doctor");
  assert.match(await root.output(doctor), /^0 faults/m);

  const [backUp] = examples(stack, "docs/operators/README.md", "5. Back up");
  const inHome = backUp.replaceAll("/srv", root.home).replace("-o git", `-o ${userInfo().username}`);
  assert.match(await root.output(inHome), /^The backup is whole/m);

  const [monitor, askWhy] = examples(stack, "docs/operators/README.md", "6. Watch it");
  assert.match(await root.output(monitor), /^coursegit_database_up 1/m);
  await ok("PUT", "/courses/algorithms/members/ann", { role: "student" });
  assert.equal((await stack.api("PUT", "/courses/algorithms/tasks/mine", {}, ann.token)).status, 403);
  assert.match(await root.output(askWhy), /rivera \(instructor\).*write +allowed.*refusal +ann/s);
});

test("a backup is taken, gives one repository back, and is restored; an import prints what its example shows", async () => {
  const inHome = (script) =>
    script
      .replaceAll("/srv/backups", `${operator.home}/backups`)
      .replaceAll("/home/gitolite", operator.home)
      .replace("-o git", `-o ${userInfo().username}`)
      .replace("2027-03-05", "*");
  const commit = await ann.git.push("graphics/task1");
  await operator.must(inHome(examples(stack, "docs/operators/backup.md", "Backup")[0]));

  const [restore, pushBack] = examples(stack, "docs/operators/backup.md", "Restore").map(inHome);
  const [{ id }] = (await ok("GET", "/repos?path=graphics/task1/ann")).items;
  const spare = await stack.repo({ readers: [ann] });
  await operator.must(pushBack.replace("/ID.git", `/${id}.git`).replace(" URL ", ` ${stack.https}/${spare.path}.git `));
  assert.equal(await ann.git.head(spare.path), commit);

  const empty = await openStack();
  try {
    await operator.must(restore, { env: { COURSEGIT_SETTINGS: empty.settingsFile } });
    assert.equal(await empty.client("https", { name: "ann", secret: PASSWORD }).head("graphics/task1"), commit);
  } finally {
    await empty.close();
  }

  await ok("DELETE", `/repos/${id}`);
  await ok("DELETE", `/deleted/repo/${id}`);
  const { command, shown } = transcript(inHome(examples(stack, "docs/operators/backup.md", "Import")[0]));
  for (const [name] of shown.join("\n").matchAll(/^\S+\.git/gm))
    await operator.must(`git clone -q --bare --single-branch backups/*/repos/${id}.git repositories/${name}`);
  assert.deepEqual((await operator.paste(command)).stdout.trim().split("\n"), shown);
  assert.equal(await ann.git.head("graphics/task1"), commit);
});
