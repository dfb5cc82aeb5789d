// Follows the teachers' and the students' guide, and runs their commands as they stand there, but for the server's address.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import { calls } from "../api/calls.js";
import { computer } from "../printed/computer.js";
import { copiedFrom, examples, readManual } from "../printed/excerpts.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { visitor } from "../web/visitor.js";

const stack = await useStack();
const { ok } = calls(stack);
const PASSWORD = "correct horse";

test("an instructor follows their guide from a roster file to graded folders", async () => {
  const typing = { input: `${PASSWORD}\n` };
  const operator = computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: stack.adminToken });
  await operator.must(examples(stack, "docs/teachers/README.md", "Before you start")[0], typing);

  const own = computer(stack);
  const csv = (file) => parse(own.read(file), { columns: true, bom: true });
  copyFileSync(new URL("../fixtures/rosters/moodle-bom.csv", import.meta.url), join(own.home, "roster.csv"));
  own.write("assistants.csv", "kim@uni.example\n");
  await own.must(`mkdir -p starter corrected by-mail project/{tests,solutions}
    for name in starter corrected by-mail project; do echo $name >$name/main.c; done
    touch project/{tests,solutions}/a.c
    for name in starter corrected by-mail project; do zip -qr $name.zip $name; done`);

  const [five] = examples(stack, "docs/teachers/README.md", "The five commands");
  assert.equal(examples(stack, "README.md", "Teaching with it")[0], five);
  const commands = five.trim().split("\n");
  assert.equal(commands.length, 5);
  await own.must(commands.slice(0, 4).join("\n"), typing);
  const { token } = await ok("POST", "/users/adoe/tokens", {});
  const commit = await stack.client("https", { name: "adoe", secret: token }).push("graphics/task1", { "a.c": "mine" });
  await own.must(commands[4]);

  assert.deepEqual(readdirSync(join(own.home, "submissions")).sort(), [".collect", "adoe", "manifest.csv"]);
  assert.deepEqual([own.read("submissions/adoe/main.c"), own.read("submissions/adoe/a.c")], ["starter\n", "mine"]);
  const rows = csv("submissions/manifest.csv").map((row) => [row.owner, row.commit, row.missing, row.due_at]);
  assert.deepEqual(rows, [
    ["adoe", commit, "no", "2031-03-05T23:59:00+01:00"],
    ["jnunez", "", "yes", "2031-03-05T23:59:00+01:00"],
  ]);

  await own.must(examples(stack, "docs/teachers/README.md", "Letting students in")[0]);
  const [{ login, name, url }] = csv("links.csv");
  assert.deepEqual([login, name, url.includes("/-/link?code=")], ["jnunez", "José Núñez", true]);

  await own.must(examples(stack, "docs/teachers/README.md", "Adding assistants")[0]);
  const published = await own.output(
    examples(stack, "docs/teachers/README.md", "A team task with hidden solutions")[0],
  );
  assert.match(published, /tests\/a\.c\nFor staff only:\n +solutions\/a\.c/);

  await own.must(examples(stack, "docs/teachers/README.md", "During the term")[0]);
  const { role, tasks } = await ok("GET", "/courses/graphics/members/kim");
  assert.deepEqual([role, tasks], ["assistant", ["task1"]]);
  assert.equal((await ok("GET", "/courses/graphics/tasks/task1")).starterVersion, 2);

  await own.must(examples(stack, "docs/teachers/README.md", "Grading").join(""));
  assert.equal(csv("with-late-work/manifest.csv")[0].due_at, "2031-03-07T23:59:00+01:00");
  assert.equal(own.read("submissions/jnunez/main.c"), "by-mail\n");
  const actors = await stack.sql(
    "SELECT DISTINCT actor FROM audit_log WHERE action LIKE '%task%' OR action = 'publish'",
  );
  assert.deepEqual(actors, [{ actor: "rivera" }]);
});

test("a student follows their guide from a link to a team's work, and meets each message that it quotes", async (t) => {
  const [teacher, bob] = [await stack.user("teacher"), await stack.user("bob")];
  const ann = { id: await stack.insert("users", { login: "ann" }) };
  const course = await stack.course({ name: "intro", timezone: "Europe/Berlin" });
  for (const [person, role] of [[ann], [bob], [teacher, "instructor"]]) await course.enrol(person, role);
  const task = { path: "intro/task1", api: "/courses/intro/tasks/task1" };
  const { set: setTask } = await course.task({ name: "task1", dueAt: minutesFromNow(17) });
  async function publish(files) {
    await teacher.via("https").push(`${task.path}/_source`, files);
    await stack.publish(task);
  }
  await publish({ "main.c": "// to do\n", "tests/a.c": "" });

  const own = computer(stack, { login: "ann", password: PASSWORD });
  const browser = visitor(stack);
  const inClone = { folder: "task1" };
  const head = () => own.output("git rev-parse HEAD", inClone);
  const submitted = async (where = task, owner = "ann") => (await stack.submission(where, owner)).commit;
  const overSsh = (script) => script.replaceAll(stack.https.replace("https://", "ssh://git@"), stack.ssh);
  const [push, receipt] = examples(stack, "docs/students/README.md", "Push");

  let printed = "";
  /** Runs commands that may fail, and keeps what they print for the guide's tables. */
  async function attempt(script, options = {}) {
    printed += (await own.paste(script, { ...inClone, ...options })).stderr;
  }

  await t.test("sign in, clone, push and check", async () => {
    const link = await stack.api("POST", "/users/ann/links", {}, teacher.token);
    const home = await browser.submit(await browser.useLink(link.body.url), "/password", {
      password: PASSWORD,
      again: PASSWORD,
    });
    const [clone] = examples(stack, "docs/students/README.md", "Clone");
    assert.ok(clone.startsWith(`git clone ${copiedFrom(home, /^https:/)[0]}\n`), clone);
    await own.must(clone);

    await attempt(push.replace("git commit", "git commit --allow-empty"));
    const { stderr } = await own.must(`echo mine >main.c\n${push}`, inClone);
    const withoutHashesAndTimes = (text) =>
      text
        .match(/^remote: .*?(?= *$)/gm)
        .map((line) => line.replace(/\b[0-9a-f]{7}\b|\w+ \d+ \w+ \d+ at [\d:]+ CES?T|\d+ minutes/g, "…"));
    assert.deepEqual(withoutHashesAndTimes(stderr), withoutHashesAndTimes(receipt));
    assert.equal(await submitted(), await head());

    await own.must(examples(stack, "docs/students/README.md", "Check what you handed in")[0], inClone);
    assert.equal(own.read("task1-check/main.c"), "mine\n");
  });

  await t.test("merge a starter update", async () => {
    await publish({ "given.h": "corrected" });
    await attempt(`echo more >>main.c\n${push}`);
    const [merge] = examples(stack, "docs/students/README.md", "Starter updates");
    assert.ok(printed.includes(merge.split("\n")[0]), printed);
    await own.must(merge, inClone);
    assert.deepEqual([own.read("task1/given.h"), await submitted()], ["corrected", await head()]);
  });

  await t.test("push after a teammate", async () => {
    const project = { path: "intro/project", api: "/courses/intro/tasks/project" };
    await course.task({ name: "project", mode: "group" });
    const clone = examples(stack, "docs/students/README.md", "Clone")[0].replaceAll("task1", "project");
    await attempt(clone, { folder: "" });
    await course.group("red", [ann, bob]);
    await bob.via("https").push(project.path, { "plan.txt": "" });
    await own.must(clone);
    await bob.via("https").push(project.path, { "bob.c": "" });
    await attempt(`touch ann.c\n${push}`, { folder: "project" });
    await own.must(examples(stack, "docs/students/README.md", "Teams")[0], { folder: "project" });
    const merged = await own.output("git show HEAD:ann.c HEAD:bob.c; git rev-parse HEAD", { folder: "project" });
    assert.equal(await submitted(project, "red"), merged);
  });

  await t.test("use a token and an SSH key", async () => {
    const account = await browser.open("/-/account");
    const [token] = copiedFrom(await browser.submit(account, "/make-token", { purpose: "lab", name: "" }), /^cgt_/);
    await own.must("git fetch", { ...inClone, env: { PASSWORD: token } });
    await stack.sql("UPDATE tokens SET expires_at = ? WHERE user_id = ?", [minutesFromNow(-1), ann.id]);
    await attempt("git fetch", { env: { PASSWORD: token } });

    const [makeKey, useKey, commands] = examples(stack, "docs/students/README.md", "Use an SSH key").map(overSsh);
    const key = (await own.output(makeKey, { input: "\n\n\n" })).split("\n").at(-1);
    await attempt(useKey);
    await browser.submit(account, "/add-key", { key });
    assert.match(await own.output(useKey, inClone), /^Hello ann\./);
    await own.must(`echo by-ssh >>main.c\n${push}`, inClone);
    const status = `Your submission is ${(await head()).slice(0, 7)}`;
    assert.match(await own.output(commands), new RegExp(`${status}.*/-/link\\?code=.*\ncgt_`, "s"));
  });

  await t.test("the guide's tables quote what git prints", async () => {
    const site = stack.https.replace("//", "//ann@");
    await own.must(`git remote set-url origin ${site}/${task.path}.git`, inClone);
    const pushAndUndo = async (change) => {
      await attempt(`${change}\n${push}`);
      await own.must("git switch main; git reset --hard origin/main", inClone);
    };
    await pushAndUndo("git switch -c idea; touch idea.c");
    await pushAndUndo("git clone -q ../project library");
    await ok("PUT", `${task.api}/rules`, { protectedPaths: ["tests/"], maxFileBytes: 1000 });
    await pushAndUndo("echo easy >tests/a.c");
    await pushAndUndo("seq 1000 >large.txt");
    await setTask({ dueAt: null, closesAt: minutesFromNow(-1) });
    await pushAndUndo("touch late.c");
    await setTask({ closesAt: null, opensAt: minutesFromNow(60) });
    for (const path of [task.path, `${task.path}/${bob.login}`, "graphics/task1"])
      await attempt(`git ls-remote ${site}/${path}.git`);
    await attempt("git fetch", { env: { PASSWORD: "wrong" } });
    for (let guess = 1; guess < 10; guess++) await visitor(stack).signIn("ann", `wrong ${guess}`);
    await attempt("git fetch");
    await stack.without("database", () => attempt("git fetch"));

    const quotes = [...readManual("docs/students/README.md").matchAll(/^\| `(.+?)` \|/gm)].map(([, quote]) => quote);
    assert.ok(quotes.length > 10, `only ${quotes.length} messages were found`);
    const lines = printed.split("\n");
    const wasPrinted = (quote) => lines.some((line) => quote.split("…").every((part) => line.includes(part)));
    assert.deepEqual(
      quotes.filter((quote) => !wasPrinted(quote)),
      [],
      printed,
    );
  });
});
