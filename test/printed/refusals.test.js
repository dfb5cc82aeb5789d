// Someone is refused, does what the refusal says, and gets through.
import assert from "node:assert/strict";
import { test } from "node:test";
import { calls } from "../api/calls.js";
import { refused } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { computer } from "./computer.js";
import { restOfLine } from "./excerpts.js";

const stack = await useStack();
const { ok } = calls(stack);
const baseOf = (transport) => (transport === "https" ? stack.https : stack.ssh);
const COMMIT = "mktemp work-XXXX; git add -A; git commit -qm Work";

/** A student's shell in a clone that has pushed once. */
async function atWork(student, task, transport) {
  const own = computer(stack, student);
  await own.must(`git config --global user.name A; git config --global user.email a@uni.example
    git clone ${baseOf(transport)}/${task.path}.git work; cd work; ${COMMIT}; git push origin HEAD`);
  const inClone = (method) => (script) => own[method](script, { folder: "work" });
  return { write: own.write, paste: inClone("paste"), must: inClone("must"), output: inClone("output") };
}

const signedInAs = ({ token }) => computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: token });

onBothTransports("after a refused force-push, the advice gets the student's change in", async (transport) => {
  const { ann, task } = await stack.classroom();
  await ok("PUT", `${task.api}/rules`, { refs: [{ effect: "deny", changes: ["rewind"], pattern: "refs/*" }] });
  const work = await atWork(ann, task, transport);
  await work.must(`${COMMIT}; git tag v1; git push origin HEAD v1; git reset --hard HEAD~; ${COMMIT}`);
  const { stderr } = refused(await work.paste("git push --force"), /may not rewind/);
  await work.must(`${restOfLine(stderr, "git pull")}; git push`);
  assert.equal((await stack.submission(task, ann.login)).commit, await work.output("git rev-parse HEAD"));

  refused(await work.paste("git tag -f v1; git push --force origin v1"), /push the new one under another name/);
  await work.must("git push origin v1:refs/tags/v2");
});

onBothTransports("a student whose teammate pushes at the same moment merges as told", async (transport) => {
  const { ann, bob, course, task } = await stack.classroom({ mode: "group" });
  await course.group("red", [ann, bob]);
  const work = await atWork(ann, task, transport);
  // Git runs this hook after it has seen the server's refs, and before it sends its own.
  const rival = `git push -q --no-verify ${bob.via("https").url(task.path)} theirs:main`;
  await work.must(`git switch -c theirs; ${COMMIT}; git switch main; ${COMMIT}; mkdir -p .git/hooks`);
  work.write("work/.git/hooks/pre-push", `#!/bin/sh\nrm "$0"\n${rival}\n`, 0o755);
  const { stderr } = refused(await work.paste("git push"), /Someone else has just changed/);
  await work.must(`${restOfLine(stderr, "git pull")}; git push; git merge-base --is-ancestor theirs origin/main`);
});

onBothTransports("a reader who may push only personal branches is given a command that does", async (transport) => {
  const { ann, teacher, task } = await stack.classroom({ mode: "shared", personalBranches: true });
  const commit = await teacher.via("https").push(task.path);
  const own = computer(stack, ann);
  await own.must(`git clone ${baseOf(transport)}/${task.path}.git work`);
  const { stderr } = refused(await own.paste("git -C work push origin HEAD:idea"), /only your personal branches/);
  await own.must(restOfLine(stderr, "git push"), { folder: "work" });
  assert.equal(await teacher.via("https").head(task.path, `personal/${ann.login}/NAME`), commit);
});

onBothTransports("a student in two groups is given a path that reaches one", async (transport) => {
  const { ann, course, task } = await stack.classroom({ mode: "group" });
  for (const name of ["blue", "red"]) await course.group(name, [ann]);
  const own = computer(stack, ann);
  const { stderr } = refused(await own.paste(`git clone ${baseOf(transport)}/${task.path}.git`), /several groups/);
  await own.must(`git clone ${baseOf(transport)}/${/as in (\S+)/.exec(stderr)[1]}; test -d blue/.git`);
});

test("a port in the short form of an SSH address gets the long form", async () => {
  const { ann, task } = await stack.classroom();
  const { username, hostname, port } = new URL(stack.ssh);
  const own = computer(stack, ann);
  // The stack has no port 22, where the short form would arrive.
  const mistake = `GIT_SSH_COMMAND='ssh -p ${port}' git clone ${username}@${hostname}:${port}/${task.path}.git`;
  const [url] = /ssh:\S+\.git/.exec(refused(await own.paste(mistake), /is the port/).stderr);
  await own.must(`git clone ${url.replace("USER@HOST", `${username}@${hostname}`)}; test -d ${task.name}/.git`);
});

test("a refused key is replaced by one that is made as the refusal says", async () => {
  const { ann } = await stack.classroom();
  const own = signedInAs(ann);
  const weak = await stack.keyPair(["-t", "rsa", "-b", "1024"]);
  const { stderr } = refused(await own.paste(`coursegit keys add ${weak.keyFile}.pub`), /Make a key with/);
  await own.must(/with (ssh-keygen[^,]*)/.exec(stderr)[1], { input: "\n\n\n" });
  assert.match(await own.output(`coursegit keys add .ssh/*.pub; ssh ${stack.ssh}`), new RegExp(`Hello ${ann.login}`));
});

test("the staff command line's advice on signing in works", async () => {
  const teacher = await stack.user("teacher", { password: "correct horse" });
  const own = computer(stack, {}, { COURSEGIT_URL: stack.https });
  const [, login] = /Run (.*?),/.exec(refused(await own.paste("coursegit whoami"), /not signed in/).stderr);
  const { stderr } = refused(await own.paste(login, { input: "correct-horse\n" }), /To use a password/);
  const option = /add (--user) LOGIN/.exec(stderr)[1];
  await own.must(`${login} ${option} ${teacher.login}`, { input: "correct horse\n" });
  assert.match(await own.output("coursegit whoami"), new RegExp(teacher.login));

  const checkout = computer(stack);
  await checkout.must(`ln -s ${stack.dir} .coursegit`);
  const local = refused(await checkout.paste("coursegit whoami"), /local stack/);
  assert.match(await checkout.output(restOfLine(local.stderr, "coursegit login --local")), /as the admin/);
});

test("an instructor follows the command line's advice, which names their own course", async () => {
  const { teacher, course, task } = await stack.classroom();
  const own = signedInAs(teacher);
  async function follow(command, refusal) {
    const { stderr } = refused(await own.paste(command), refusal);
    return { stderr, shown: await own.output(restOfLine(stderr.slice(stderr.indexOf("with: ")), "coursegit")) };
  }

  await ok("PUT", `${task.api}/rules`, { refs: [{ effect: "deny", pattern: "release" }] });
  assert.match((await follow(`coursegit rules remove ${task.path} 7`, /no ref rule 7/)).shown, /1 +deny +release/);
  assert.match((await follow(`coursegit tasks set ${task.path}`, /Say what to change/)).shown, /--due/);
  const add = `coursegit tasks add ${task.path} --title Lines`;
  const [, right, wrong] = /write (\w+) in place of (\w+)/.exec(refused(await own.paste(add), /already/).stderr);
  assert.match(await own.output(add.replace(wrong, right)), /Lines/);

  const remove = `coursegit tasks delete ${task.path}`;
  await own.must(`${remove} ${/Add (\S+) to go ahead/.exec((await own.paste(remove)).stderr)[1]}`);
  assert.ok((await follow(`coursegit tasks restore ${course.name}/typo`, /no such deleted/)).shown.includes(task.path));
  await ok("PUT", task.api, {});
  await ok("DELETE", task.api);
  const restore = `coursegit tasks restore ${task.path}`;
  const { stderr, shown } = await follow(restore, /more than once/);
  assert.equal(shown.split(task.path).length - 1, 2);
  assert.match(await own.output(`${restore} ${/--id \d+/.exec(stderr)[0]}`), /^Restored/);
});

test("the advice of publish, roster import and collect gets the work done", async () => {
  const { ann, teacher, course, task } = await stack.classroom({ dueAt: minutesFromNow(-5) });
  const own = signedInAs(teacher);
  const publish = `coursegit publish ${task.path}`;
  const [, source] = /starter code to (\S+)\.git/.exec(refused(await own.paste(publish), /no commit/).stderr);
  await teacher.via("https").push(source, { "main.c": "" });
  await own.must(publish);

  own.write("roster.csv", "Who,Seat\nzoe,12\n");
  const roster = `coursegit roster import ${course.name} roster.csv`;
  const { stderr } = refused(await own.paste(roster), /to a heading/);
  const [[column], [header]] = [/--login\S+/.exec(stderr), /--header\S+/.exec(stderr)];
  assert.match(await own.output(`${roster} ${column} 1 ${header} 1`), /1 added/);

  await ann.via("https").push(task.path, { "main.c": "late" });
  const collect = `coursegit collect ${task.path} work`;
  const summary = await own.output(collect);
  assert.ok(own.read(/See (\S+)\./.exec(summary)[1]).includes(ann.login));
  await own.must(`${collect} ${/(--at \w+) takes it/.exec(summary)[1]}`);
  assert.equal(own.read(`work/${ann.login}/main.c`), "late");
});
