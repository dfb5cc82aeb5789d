import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { advertisement, basic, rawRequest } from "../support/raw-http.js";
import { GATE_AND_PORTAL, onBothTransports, TRANSPORTS, useStack } from "../support/stack.js";

const stack = await useStack({ database: { timeoutSeconds: 4 } });
const ann = await stack.user("ann", { password: "correct horse" });
const OUTAGE = /temporary outage\. Your credentials are not the cause/;

async function missing(path, work) {
  renameSync(path, `${path}.away`);
  await work().finally(() => renameSync(`${path}.away`, path));
}

test("with the database down, requests are refused as an outage, and work again without a restart", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  const commit = await ann.via("https").push(path);
  const { pid } = stack.parts.service;
  await stack.without("database", async () => {
    for (const via of TRANSPORTS) refused(await ann.via(via).lsRemote(path), OUTAGE);
    assert.equal(
      (await rawRequest(stack, advertisement(path), { headers: basic(ann.login, ann.password) })).status,
      503,
    );
    const stranger = stack.client("ssh", await stack.keyPair());
    assert.equal(refused(await stranger.ssh(["info"]), OUTAGE).stdout, "");
  });
  for (const via of TRANSPORTS) assert.equal(await ann.via(via).head(path), commit);
  assert.equal(stack.parts.service.pid, pid);
});

test("with the service down too, SSH still names the outage, and the service starts without the database", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  await stack.without("database", () =>
    stack.without(GATE_AND_PORTAL, async () => {
      for (const via of TRANSPORTS) refused(await ann.via(via).lsRemote(path), OUTAGE);
    }),
  );
  succeeded(await ann.via("https").lsRemote(path));
});

test("a frozen database is an outage, not a hang", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  process.kill(stack.parts.database.pid, "SIGSTOP");
  const answers = await Promise.all(TRANSPORTS.map((via) => ann.via(via).lsRemote(path))).finally(() =>
    process.kill(stack.parts.database.pid, "SIGCONT"),
  );
  for (const answer of answers) refused(answer, OUTAGE);
  succeeded(await ann.via("https").lsRemote(path));
});

test("with fcgiwrap down, HTTPS names the outage", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  refused(await stack.without("fcgiwrap", () => ann.via("https").lsRemote(path)), OUTAGE);
});

onBothTransports("a hook that is missing or fails refuses the push", async (via) => {
  const { path, dir } = await stack.repo({ writers: [ann] });
  const work = await ann.via(via).clone(path);
  await work.commit();
  const hook = join(stack.settings.siteDir, "hooks/pre-receive");
  for (const file of [hook, join(stack.settings.siteDir, "gitconfig")])
    await missing(file, async () => refused(await work.push(), OUTAGE));
  await stack.sql("RENAME TABLE push_intents TO away");
  const broken = await work.push().finally(() => stack.sql("RENAME TABLE away TO push_intents"));
  refused(broken, OUTAGE);
  assert.equal(await ann.via(via).head(path), null);

  succeeded(await run("git", ["-C", dir, "config", "core.hooksPath", "/dev/null"]));
  assert.match(succeeded(await work.push()).stderr, /Saved in/);
});

test("while the service is up, a push needs no CLI", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  await missing(join(stack.settings.siteDir, "git.json"), () =>
    missing(join(stack.settings.siteDir, "keys.json"), async () => {
      for (const via of TRANSPORTS) await ann.via(via).push(path);
      refused(await stack.without("service", () => ann.via("ssh").lsRemote(path)), /Permission denied/);
    }),
  );
});

onBothTransports("a lost folder is an outage, not an empty repository", async (via) => {
  const { path, dir } = await stack.repo({ writers: [ann] });
  const commit = await ann.via(via).push(path);
  await missing(dir, async () => refused(await ann.via(via).lsRemote(path), OUTAGE));
  assert.equal(await ann.via(via).head(path), commit);
});
