import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { refused, succeeded } from "../../support/processes.js";
import { minutesFromNow } from "../../support/provision.js";
import { stack, story } from "../shared-stack.js";
import { assertRefused, signedIn, visitor } from "../visitor.js";

story("a student's home has each task's URLs, deadline, time left, receipt and starter update", async () => {
  const { ann, teacher, course, task } = await stack.classroom(
    { title: "Draw <b>a line</b>", dueAt: new Date("2090-03-05T22:59Z") },
    { timezone: "Europe/Prague" },
  );
  await course.task({ title: "Missed", dueAt: minutesFromNow(-200), closesAt: minutesFromNow(-150) });
  await course.task({ title: "Soon", dueAt: minutesFromNow(330), opensAt: minutesFromNow(60) });
  await course.task({ title: "Team work", mode: "group" });
  await teacher.via("https").push(task.path, { "main.c": "1" });
  await stack.publish(task);
  const commit = await ann.via("https").push(task.path, { "work.c": "" });
  await teacher.via("https").push(task.path, { "main.c": "2" });
  await stack.publish(task);
  const tool = await stack.repo({ readers: [ann] });

  const { text } = await (await signedIn(stack, ann)).open("/");
  assert.match(text, /Soon.*Draw <b>a line<\/b> On time.*Team work.*Missed Missing/s);
  assert.match(text, /Due Sun 5 Mar 2090 at 23:59 CET · \d+ days left/);
  assert.ok(text.includes(`Received ${commit.slice(0, 7)} from ${ann.login} on`));
  assert.match(text, /starter update \(version 2\) is waiting. Merge it with: git pull --no-rebase origin starter/);
  assert.match(text, /5 hours left.* opens on .*not in a group yet.*3 hours ago · Closed/s);
  for (const shown of [
    `${stack.https.replace("//", `//${ann.login}@`)}/${task.path}.git`,
    `${stack.ssh}/${task.path}.git`,
    tool.path,
  ]) {
    assert.ok(text.includes(shown), shown);
  }
});

story("a key is added and removed, and a bad paste gets advice without being repeated", async () => {
  const { ann, bob, task } = await stack.classroom();
  const browser = await signedIn(stack, ann);
  const account = await browser.open("/-/account");
  const { keyFile, publicKey } = await stack.keyPair();
  const secret = readFileSync(keyFile, "utf8");
  for (const [key, status, advice] of [
    [secret, 400, /private key.*Use the \.pub file/],
    [bob.publicKey, 409, /Another account/],
    [`command="id" ${publicKey}`, 400, /Options in front/],
    [publicKey.slice(0, 60), 400, /damaged|cut/i],
  ]) {
    const page = await browser.submit(account, "add-key", { key });
    assertRefused(page, status, advice);
    assert.ok(!page.html.includes(secret.split("\n")[2]));
  }
  const wrapped = `${publicKey.slice(0, 50)}\r\n${publicKey.slice(50)} <i>\r\n`;
  const added = await browser.submit(account, "add-key", { key: wrapped });
  assert.match(added.text, /The key was added.*laptop <i>/s);
  const client = stack.client("ssh", { keyFile });
  succeeded(await client.lsRemote(task.path));
  assert.match((await browser.submit(added, "remove-key")).text, /The key was removed/);
  refused(await client.lsRemote(task.path), /denied/);

  const [{ id }] = await stack.sql("SELECT id FROM ssh_keys WHERE user_id = ?", [bob.id]);
  assertRefused(await browser.submit(added, "remove-key", { id }), 404, /has no key/);
});

story("a token is shown once, works for git, and stops when it is revoked", async () => {
  const { ann, task } = await stack.classroom();
  const browser = await signedIn(stack, ann);
  const made = await browser.submit(await browser.open("/-/account"), "make-token", { name: "lab 3", purpose: "lab" });
  const [token] = /cgt_[0-9a-f]{48}/.exec(made.text);
  succeeded(await ann.via("https", token).lsRemote(task.path));
  const account = await browser.open("/-/account");
  assert.match(account.text, /lab 3Reads and writes, git only. Expires/);
  assert.ok(!account.html.includes(token));
  await browser.submit(account, "revoke-token");
  refused(await ann.via("https", token).lsRemote(task.path), /revoked/);
});

story("changing the password takes the current one, and signs out every other browser", async () => {
  const [old, password] = ["the old one", "the new one, žluťoučký"];
  const ann = await stack.user("ann", { password: old });
  const [browser, lab] = [await signedIn(stack, ann, old), await signedIn(stack, ann, old)];
  const account = await browser.open("/-/account");
  const change = (fields) => browser.submit(account, "password", { old, password, again: password, ...fields });
  assertRefused(await change({ old: "a guess" }), 403, /current password is wrong/);
  assertRefused(await change({ again: "a slip" }), 400, /differ/);
  assertRefused(await change({ password: "short", again: "short" }), 400, /too short/);
  assert.equal(await lab.login(), ann.login);

  const copied = Object.assign(visitor(stack), { cookie: browser.cookie });
  assert.match((await change()).text, /Your password is set/);
  assert.deepEqual([await browser.login(), await lab.login(), await copied.login()], [ann.login, null, null]);
  assertRefused(await lab.signIn(ann.login, old), 403, /wrong/);
  await signedIn(stack, ann, password);
});
