import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { after, test } from "node:test";
import { openDatabase, transaction } from "@coursegit/db/connection";
import { repoFolders } from "@coursegit/repos/folders";
import { sql } from "drizzle-orm";
import { startCluster } from "../support/galera.js";
import { gitClient } from "../support/git-client.js";
import { descendants, signal } from "../support/process-tree.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { advertisement, bearer, rawRequest } from "../support/raw-http.js";
import { startReceiver } from "../support/receiver.js";
import { recordFaults } from "../support/record.js";
import { openStack } from "../support/stack.js";

const cluster = await startCluster();
const repoRoot = join(cluster.dir, "repos");
mkdirSync(repoRoot);
const one = await openStack({}, { shared: { repoRoot, database: cluster.database([0, 1, 2]) } });
const two = await openStack({}, { shared: { repoRoot, database: cluster.database([1, 2, 0]) } });
after(() => Promise.all([one.close(), two.close()]).finally(cluster.close));

const through = (gateway, person, via) =>
  gitClient(gateway, via, { name: person.login, secret: person.token, keyFile: person.keyFile });
const status = async (gateway, path, person) =>
  (await rawRequest(gateway, advertisement(path), { headers: bearer(person.token) })).status;
const pushThrough = (client, work, path, ref = "main") =>
  client.git(["push", client.url(path), `HEAD:refs/heads/${ref}`], { cwd: work.dir });

test("the cluster listens on loopback only", async () => {
  const listening = succeeded(await run("ss", ["-Hltnp"])).stdout.split("\n");
  const own = listening.filter((line) => cluster.nodes.some((node) => line.includes(`pid=${node.process.pid},`)));
  assert.ok(own.length >= 6);
  for (const line of own) assert.match(line, /^LISTEN +\d+ +\d+ +127\.0\.0\.1:/);
});

test("first use through both at once makes one repository, and each push is announced once, in order", async (t) => {
  const receiver = await startReceiver(t);
  const webhook = await one.insert("webhooks", { name: "judge", url: receiver.url, secret: "sample" });
  const { ann, bob, task } = await one.classroom();
  const firstUses = [ann, bob].flatMap((person) =>
    [one, two, one, two, one, two].map((gateway) => status(gateway, task.path, person)),
  );
  assert.deepEqual([...new Set(await Promise.all(firstUses))], [200]);
  assert.deepEqual([(await one.sql("SELECT 1 FROM repos")).length, (await repoFolders(repoRoot)).length], [2, 2]);

  const work = await ann.via("https").init(task.path);
  const commits = [];
  // Each node counts IDs in a series of its own, and yet they must rise with each push.
  for (const gateway of [two, one, one, two, one]) {
    commits.push(await work.commit());
    succeeded(await pushThrough(through(gateway, ann, "https"), work, task.path));
  }
  await until(
    "the deliveries",
    async () => (await one.sql("SELECT 1 FROM deliveries WHERE state = 'delivered'")).length === 5,
  );
  assert.deepEqual(
    receiver.requests.map(({ json }) => json.after),
    commits,
  );
  assert.equal((await two.submission(task, ann.login)).commit, commits.at(-1));
  await one.sql("DELETE FROM webhooks WHERE id = ?", [webhook]);
});

test("a transaction that loses to one on another node runs again, and a commit whose answer is lost does not", async (t) => {
  const id = await one.insert("users", { login: "counter", name: "" });
  const append = sql`UPDATE users SET name = CONCAT(name, 'x') WHERE id = ${id}`;
  const open = (hosts) => {
    const { db, close } = openDatabase({ ...one.settings.database, hosts });
    t.after(close);
    return db;
  };
  const [here, there] = cluster.nodes.slice(0, 2).map(({ host }) => open([host]));
  let runs = 0;
  await transaction(here, async (tx) => {
    await tx.execute(append);
    if (++runs === 1) await there.execute(append);
  });
  assert.equal(runs, 2);

  // Passes all on to a node, but hangs up in place of the answer to a commit.
  const relay = createServer((client) => {
    const node = connect(Number(cluster.nodes[0].host.split(":")[1]), "127.0.0.1");
    let committing = false;
    client.on("data", (bytes) => (committing = bytes.subarray(-6).equals(Buffer.from("commit")))).pipe(node);
    node.on("data", (bytes) => (committing ? client.end() : client.write(bytes)));
    for (const socket of [client, node]) socket.on("error", () => {});
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  t.after(() => relay.close());
  const cutOff = open([`127.0.0.1:${relay.address().port}`, cluster.nodes[1].host]);
  await assert.rejects(transaction(cutOff, (tx) => tx.execute(append)));
  assert.deepEqual((await there.execute(sql`SELECT name FROM users WHERE id = ${id}`))[0], [{ name: "xxx" }]);
});

test("a revocation through one gateway holds at once on the other, even if its node lags", async () => {
  const ann = await one.user("ann");
  const { path } = await one.repo({ readers: [ann] });
  assert.equal(await status(two, path, ann), 200);
  // With this lock the node applies nothing more from the others.
  const lagging = await cluster.nodes[1].connect();
  await lagging.query("FLUSH TABLES WITH READ LOCK");
  try {
    assert.ok((await one.api("PUT", `/users/${ann.login}`, { disabled: true })).status < 300);
    const [[stale]] = await lagging.query("SELECT disabled FROM coursegit.users WHERE id = ?", [ann.id]);
    assert.equal(stale.disabled, 0);
    assert.equal(await status(two, path, ann), 403);
    refused(await through(two, ann, "ssh").lsRemote(path), /disabled/);
  } finally {
    await lagging.end();
  }
});

test("a node that is not ready, or silent, is passed over", async (t) => {
  const ann = await one.user("ann");
  const { path } = await one.repo({ readers: [ann] });
  const admin = await cluster.nodes[0].connect();
  await admin.query("SET GLOBAL wsrep_reject_queries = ALL");
  try {
    assert.equal(await status(one, path, ann), 200);
  } finally {
    await admin.query("SET GLOBAL wsrep_reject_queries = NONE");
    await admin.end();
  }

  const silent = createServer((socket) => socket.on("error", () => {}).resume());
  await once(silent.listen(0, "127.0.0.1"), "listening");
  t.after(() => silent.close());
  const env = {
    COURSEGIT_DATABASE_HOSTS: JSON.stringify([`127.0.0.1:${silent.address().port}`, cluster.nodes[2].host]),
  };
  assert.match(succeeded(await one.cli(["explain", ann.login, path], { env })).stdout, /read +allowed/);
});

test("killing a database node, and then a gateway, loses no accepted push and blames no credentials", async () => {
  const { ann, bob, task } = await one.classroom();
  const [accepted, errors] = [[], []];
  let gateways = [one, two];
  const pushers = [
    [ann, "https"],
    [bob, "ssh"],
  ].map(async ([person, via]) => {
    const work = await person.via(via).init(task.path);
    for (let round = 0; gateways.length > 0; round++) {
      const gateway = gateways[round % gateways.length];
      const commit = await work.commit();
      const result = await pushThrough(through(gateway, person, via), work, task.path);
      if (result.status === 0) accepted.push(commit);
      else errors.push(result.stderr);
    }
  });
  const morePushes = (count = accepted.length + 4) => until("more pushes", () => accepted.length >= count, 300);
  try {
    await morePushes(2);
    // The first in the list of the gateway that survives.
    await cluster.kill(cluster.nodes[1]);
    await morePushes();
    assert.deepEqual(
      errors.filter((text) => !/temporary outage/.test(text)),
      [],
    );
    const parts = Object.values(one.parts).filter(({ pid }) => pid);
    for (const pid of parts.flatMap((part) => [part.pid, ...descendants(part.pid)])) signal(pid, "SIGKILL");
    gateways = [two];
    await Promise.all(parts.map((part) => part.stop()));
    await morePushes();
  } finally {
    gateways = [];
    await Promise.all(pushers);
  }
  // The CLIs that stand in for the service pass the dead node over too.
  accepted.push(await two.without("service", () => through(two, ann, "ssh").push(task.path)));

  const { body } = await two.api("GET", "/pushes?limit=1000");
  for (const commit of accepted) assert.equal(body.items.filter((push) => push.after === commit).length, 1);
  await until(
    "the first node to catch up",
    async () => (await one.sql("SELECT 1 FROM pushes")).length === body.items.length,
  );
  assert.deepEqual(await recordFaults(one), []);
});
