import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { hashPassword } from "@coursegit/gate/identity/argon2";
import { hash } from "@node-rs/argon2";
import { refused, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { advertisement, basic, bearer, rawRequest } from "../support/raw-http.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const PASSWORD = "pä:ß w%41@/#?+\\'\"$";

async function student() {
  const ann = await stack.user("ann", { password: PASSWORD });
  const { path } = await stack.repo({ writers: [ann] });
  const status = async (headers, options) =>
    (await rawRequest(stack, advertisement(path), { headers, ...options })).status;
  return { ann, path, status };
}

test("git signs in by login or e-mail, with a password or a token, or by a Bearer token", async () => {
  const { ann, path } = await student();
  for (const name of [ann.login, ann.email.toUpperCase()]) {
    for (const secret of [PASSWORD, ann.token]) succeeded(await stack.client("https", { name, secret }).lsRemote(path));
  }
  const nobody = stack.client("https");
  succeeded(
    await nobody.git(["-c", `http.extraHeader=Authorization: Bearer ${ann.token}`, "ls-remote", nobody.url(path)]),
  );
});

test("names and passwords work as other clients encode them", async () => {
  const { ann, status } = await student();
  assert.equal(await status(basic(ann.email.replace("@", "%40"), PASSWORD)), 200);
  assert.equal(await status(basic(ann.login, PASSWORD, "latin1")), 200);
  assert.equal(await status(basic(ann.login, PASSWORD.normalize("NFD"))), 200);
  assert.equal(await status(basic(`${ann.login}é`, PASSWORD)), 401);
  assert.equal(await status(basic(ann.email.replace("a", "á"), PASSWORD)), 401);
});

test("missing and wrong credentials get 401, always with a challenge", async () => {
  const { ann, path } = await student();
  const [bob, expired] = [await stack.user("bob"), await ann.addToken({ expiresAt: minutesFromNow(-1) })];
  const wrong = [
    {},
    basic(ann.login, "no"),
    basic(bob.login, ""),
    basic(bob.login, ann.token),
    bearer("cgt_no"),
    bearer(expired),
    bearer(PASSWORD.slice(0, 1)),
    { authorization: "Basic !" },
    { authorization: "Negotiate abc" },
  ];
  for (const headers of wrong) {
    const answer = await rawRequest(stack, advertisement(path), { headers });
    assert.equal(answer.status, 401, JSON.stringify(headers));
    assert.match(answer.headers["www-authenticate"], /^Basic realm=/);
    assert.match(answer.text, /^.+\.\n.+\.\n$/);
  }
  refused(await ann.via("https", expired).lsRemote(path), /remote: This token has expired/);
});

test("a refusal by policy leaves git's stored password alone", async () => {
  const { ann } = await student();
  const store = join(stack.scratch, "credentials");
  const line = `${stack.https.replace("//", `//${ann.login}:${ann.token}@`)}\n`;
  writeFileSync(store, line);
  const nobody = stack.client("https");
  const attempt = () =>
    nobody.git(["-c", `credential.helper=store --file=${store}`, "ls-remote", nobody.url("no/such")]);
  refused(await attempt(), /remote: There is no repository no\/such/);
  await stack.update("users", ann.id, { disabled: true });
  refused(await attempt(), /remote: The account .* is disabled/);
  assert.equal(readFileSync(store, "utf8"), line);
});

test("a token reaches no further than its limits", async () => {
  const { ann, course, task } = await stack.classroom();
  const [sibling, plain] = [await course.task(), await stack.repo({ writers: [ann] })];
  const reach = async (limits) => {
    const headers = bearer(await ann.addToken(limits));
    const asked = [[task.path], [task.path, "receive-pack"], [sibling.path], [plain.path]];
    return Promise.all(
      asked.map(async (what) => (await rawRequest(stack, advertisement(...what), { headers })).status),
    );
  };
  assert.deepEqual(await reach({}), [200, 200, 200, 200]);
  assert.deepEqual(await reach({ access: "read" }), [200, 403, 200, 200]);
  assert.deepEqual(await reach({ courseId: course.id }), [200, 200, 200, 403]);
  assert.deepEqual(await reach({ taskId: task.id }), [200, 200, 403, 403]);
  assert.deepEqual(await reach({ repoId: plain.id }), [403, 403, 403, 200]);
  const work = await ann.via("https", await ann.addToken({ access: "read" })).clone(task.path);
  await work.commit();
  refused(await work.push(), /remote: This token can only read/);
});

test("a changed password stops working at once", async () => {
  const { ann, status } = await student();
  assert.equal(await status(basic(ann.login, PASSWORD)), 200);
  await stack.update("users", ann.id, { passwordHash: await hashPassword("another one") });
  assert.equal(await status(basic(ann.login, PASSWORD)), 401);
  assert.equal(await status(basic(ann.login, "another one")), 200);
});

test("a correct password pays for its hash once", async () => {
  const { ann, status } = await student();
  await stack.update("users", ann.id, { passwordHash: await hash("costly", { memoryCost: 65_536, timeCost: 20 }) });
  // Processor time, which other work on the machine does not inflate.
  const ticks = () => Number(readFileSync(`/proc/${stack.parts.service.pid}/stat`, "utf8").split(" ")[13]);
  const start = ticks();
  assert.equal(await status(basic(ann.login, "costly")), 200);
  const afterFirst = ticks();
  for (let request = 0; request < 5; request++) assert.equal(await status(basic(ann.login, "costly")), 200);
  assert.ok(ticks() - afterFirst < afterFirst - start);
});

test("guessing is throttled, and locks out neither the lab, nor the victim's token, key or other address", async () => {
  const { ann, path, status } = await student();
  const neighbour = await student();
  const guesses = await Promise.all(
    Array.from({ length: 25 }, (_, index) => status(basic(index % 2 ? ann.login : ann.email, `guess ${index}`))),
  );
  assert.equal(guesses.filter((code) => code === 401).length, 10);
  assert.equal(guesses.filter((code) => code === 429).length, 15);
  refused(await ann.via("https", PASSWORD).lsRemote(path), /remote: There were too many wrong passwords/);

  assert.equal(await neighbour.status(basic(neighbour.ann.login, PASSWORD)), 200);
  assert.equal(await status(basic(ann.login, ann.token)), 200);
  succeeded(await ann.via("ssh").lsRemote(path));
  assert.equal(await status(basic(ann.login, PASSWORD), { localAddress: "127.0.0.2" }), 200);
  assert.equal(await status({ ...basic(ann.login, PASSWORD), "x-client-address": "127.0.0.2" }), 429);

  await stack.sql("UPDATE password_failures SET since = since - INTERVAL 11 MINUTE");
  assert.equal(await status(basic(ann.login, PASSWORD)), 200);
});

test("a user name in the URL is no guess, and a token typed at the prompt works while the password is locked", async () => {
  const { ann, path, status } = await student();
  const nobody = stack.client("https");
  const askpass = join(stack.scratch, "askpass");
  writeFileSync(askpass, '#!/bin/sh\nprintf "%s\\n" "$TYPED"\n', { mode: 0o755 });
  const url = nobody.url(path).replace("//", `//${ann.login}@`);
  const typing = (secret) => nobody.git(["ls-remote", url], { env: { GIT_ASKPASS: askpass, TYPED: secret } });

  for (let command = 0; command < 12; command++) succeeded(await typing(PASSWORD));
  assert.deepEqual(await stack.sql("SELECT * FROM password_failures WHERE account = ?", [`user:${ann.id}`]), []);

  for (let guess = 0; guess < 10; guess++) await status(basic(ann.login, `guess ${guess}`));
  refused(await typing(PASSWORD), /too many wrong passwords/);
  succeeded(await typing(ann.token));

  assert.equal((await stack.api("PUT", `/users/${ann.login}`, { password: "a new password" })).status, 200);
  succeeded(await typing("a new password"));
});

test("a typo that a client repeats counts once, and works once it has become the password", async () => {
  const { ann, status } = await student();
  const repeats = await Promise.all(Array.from({ length: 30 }, () => status(basic(ann.login, "one typo"))));
  assert.deepEqual([...new Set(repeats)], [401]);
  const counts = await stack.sql("SELECT failures FROM password_failures WHERE account = ?", [`user:${ann.id}`]);
  assert.deepEqual(counts, [{ failures: 1 }]);
  assert.equal(await status(basic(ann.login, PASSWORD)), 200);

  await stack.update("users", ann.id, { passwordHash: await hashPassword("one typo") });
  assert.equal(await status(basic(ann.login, "one typo")), 200);
});

test("guesses from many addresses are throttled together", async () => {
  const { ann, status } = await student();
  for (let host = 10; host < 20; host++) {
    await stack.insert("password_failures", {
      account: `user:${ann.id}`,
      address: `127.0.0.${host}`,
      failures: 10,
      since: new Date(),
    });
  }
  assert.equal(await status(basic(ann.login, "guess")), 429);
  assert.equal(await status(bearer(ann.token)), 200);
});

test("no secret is stored or logged", async () => {
  const { ann, status } = await student();
  await status(basic(ann.login, ann.token));
  await status(basic("typed-my-password-here", "and-a-wrong-one"));
  await stack.without("service", async () => {});
  const tables = await stack.sql(
    "SELECT * FROM users; SELECT * FROM tokens; SELECT * FROM audit_log; SELECT * FROM password_failures",
  );
  const kept = JSON.stringify(tables) + ["service", "portal", "nginx", "access"].map(stack.log).join();
  for (const secret of [ann.token, "w%41", "typed-my-password-here", "and-a-wrong-one", stack.adminToken])
    assert.ok(!kept.includes(secret), secret);
  assert.match(kept, /\$argon2id\$/);
});
