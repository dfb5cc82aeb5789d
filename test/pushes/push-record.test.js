import assert from "node:assert/strict";
import { test } from "node:test";
import { withHooks } from "../support/hooks.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({ auditRetentionDays: 30 });
const NONE = "0".repeat(40);

const recordOf = async ({ course, task }) =>
  (await stack.api("GET", `/pushes?course=${course.name}&task=${task.name}`)).body.items;
const commitsIn = async (room) => (await recordOf(room)).map(({ after }) => after);

const withHook = (name, script, work) => withHooks(stack, { [name]: script }, work);

onBothTransports(
  "each ref update is recorded, and its commits survive a force-push, a deletion and gc",
  async (via) => {
    const room = await stack.classroom();
    const { ann, teacher, task } = room;
    const start = new Date();
    const work = await ann.via(via).clone(task.path);
    const first = await work.commit();
    const second = await work.commit();
    succeeded(await work.push());
    const side = await work.commit();
    succeeded(await work.push("HEAD:refs/heads/side"));
    succeeded(await work.push("--force", `${first}:refs/heads/main`, ":side"));

    const rows = await stack.sql("SELECT * FROM pushes WHERE task_id = ? ORDER BY id", [task.id]);
    assert.deepEqual(
      rows.map((row) => [row.ref, row.before_commit, row.after_commit, row.rewound]),
      [
        ["refs/heads/main", NONE, second, 0],
        ["refs/heads/side", NONE, side, 0],
        ["refs/heads/main", second, first, 1],
        ["refs/heads/side", side, NONE, 0],
      ],
    );
    for (const row of rows) {
      assert.deepEqual(
        [row.login, row.transport, row.address],
        [ann.login, via === "ssh" ? "ssh" : "http", "127.0.0.1"],
      );
      assert.match(row.credential, via === "ssh" ? /^key:SHA256:/ : /^token:\d+$/);
      assert.ok(row.pushed_at >= start && row.pushed_at <= new Date());
    }

    succeeded(await run("git", ["-C", (await stack.repoOf(task, ann)).dir, "gc", "--prune=now"]));
    assert.doesNotMatch((await ann.via(via).lsRemote(task.path)).stdout, /kept/);
    refused(await work.push(`${first}:refs/kept/${side}`), /reserved for the server|hidden ref/);
    const grader = await teacher.via(via).init(`${task.path}/${ann.login}`);
    await grader.must("-c", "protocol.version=0", "fetch", "origin", second);
    await grader.must("fetch", "origin", side);
    assert.equal(await grader.must("rev-list", side), [side, second, first].join("\n"));
  },
);

onBothTransports("a push whose hook dies after the ref moved is recorded once, before the next", async (via) => {
  const room = await stack.classroom();
  const work = await room.ann.via(via).clone(room.task.path);
  const first = await work.commit();
  succeeded(await withHook("post-receive", "kill -9 $$", () => work.push()));
  const second = await work.commit();
  succeeded(await withHook("post-receive", "kill -9 $$", () => work.push()));
  await until(
    "the service to notice",
    async () => (await stack.sql("SELECT 1 FROM pushes WHERE after_commit = ?", [second])).length,
  );
  assert.deepEqual(await commitsIn(room), [first, second]);
});

onBothTransports("a push that dies after its approval never counts, and its retry counts once", async (via) => {
  const room = await stack.classroom();
  const work = await room.ann.via(via).clone(room.task.path);
  const commit = await work.commit();
  assert.notEqual((await withHook("pre-receive", "$real; kill -9 $PPID", () => work.push())).status, 0);
  assert.deepEqual(await commitsIn(room), []);
  const retried = new Date();
  succeeded(await withHook("post-receive", "exit 0", () => work.push()));
  const record = await recordOf(room);
  assert.deepEqual(
    record.map(({ after }) => after),
    [commit],
  );
  assert.ok(new Date(record[0].pushedAt) >= retried);
  assert.deepEqual(await stack.sql("SELECT 1 FROM push_intents WHERE task_id = ?", [room.task.id]), []);
});

onBothTransports("hooks that are asked twice record once", async (via) => {
  const room = await stack.classroom();
  const twice = 'input=$(cat); echo "$input" | $real && echo "$input" | $real';
  const commit = await withHook("pre-receive", twice, () =>
    withHook("post-receive", twice, () => room.ann.via(via).push(room.task.path)),
  );
  assert.deepEqual(await commitsIn(room), [commit]);
});

onBothTransports("a push that is accepted as the database fails is recorded when it is back", async (via) => {
  const room = await stack.classroom();
  const work = await room.ann.via(via).clone(room.task.path);
  const commit = await work.commit();
  await stack.sql("CREATE TRIGGER broken BEFORE INSERT ON pushes FOR EACH ROW SIGNAL SQLSTATE '45000'");
  const pushed = await work.push().finally(() => stack.sql("DROP TRIGGER broken"));
  assert.match(succeeded(pushed).stderr, /Your push was saved/);
  assert.deepEqual(await commitsIn(room), [commit]);
});

onBothTransports("of a push that git takes only in part, only that part counts", async (via) => {
  const room = await stack.classroom();
  const work = await room.ann.via(via).clone(room.task.path);
  await work.commit();
  succeeded(await work.push());
  refused(await work.push("HEAD^{tree}:refs/heads/no-commit", "HEAD:refs/heads/fine"), /non-commit/);
  assert.deepEqual(
    (await recordOf(room)).map(({ ref }) => ref),
    ["refs/heads/main", "refs/heads/fine"],
  );
});

test("teammates who push at once leave one unbroken chain", async () => {
  const room = await stack.classroom({ mode: "group" });
  await room.course.group("red", [room.ann, room.bob]);
  await room.ann.via("https").push(room.task.path);
  const clients = [room.ann.via("https"), room.bob.via("ssh"), room.bob.via("https"), room.ann.via("ssh")];
  const accepted = [];
  await Promise.all(
    clients.map(async (client) => {
      const work = await client.clone(room.task.path);
      for (let round = 0; round < 4; round++) {
        const commit = await work.commit();
        if ((await work.push("--force", "HEAD")).status === 0) accepted.push(commit);
      }
    }),
  );
  const record = await recordOf(room);
  assert.deepEqual(
    record
      .slice(1)
      .map(({ after }) => after)
      .sort(),
    accepted.sort(),
  );
  assert.deepEqual(
    record.slice(1).map(({ before }) => before),
    record.slice(0, -1).map(({ after }) => after),
  );
  assert.equal(record.at(-1).after, await clients[0].head(room.task.path));
});

onBothTransports("submissions give each owner's default branch as of any time", async (via) => {
  const { ann, bob, teacher, task } = await stack.classroom();
  const beforeAll = new Date();
  const work = await ann.via(via).clone(task.path);
  const first = await work.commit();
  succeeded(await work.push());
  const between = new Date();
  const second = await work.commit();
  succeeded(await work.push());
  await work.commit();
  const aside = succeeded(await work.push("HEAD:refs/heads/draft"));
  assert.match(aside.stderr, /Only main counts as your submission.*merge it into main and push main/s);
  await teacher.via(via).push(`${task.path}/${ann.login}`);
  await teacher.via(via).push(`${task.path}/${bob.login}`);
  const commitAt = async (owner, at) => (await stack.submission(task, owner.login, at?.toISOString())).commit;
  assert.deepEqual(
    [await commitAt(ann, beforeAll), await commitAt(ann, between), await commitAt(ann), await commitAt(bob)],
    [null, first, second, null],
  );
});

test("in a shared repository each student has a submission of their own", async () => {
  const { ann, bob, task } = await stack.classroom({ mode: "shared", studentsWrite: true });
  const [anns, bobs] = [await ann.via("https").push(task.path), await bob.via("https").push(task.path)];
  assert.deepEqual(
    [(await stack.submission(task, ann.login)).commit, (await stack.submission(task, bob.login)).commit],
    [anns, bobs],
  );
});

test("reads and refusals are audited, also without the service, and forgotten after the retention time", async () => {
  const { ann, bob, task } = await stack.classroom();
  const rows = () =>
    stack.sql("SELECT kind, actor, transport, target FROM audit_log WHERE target LIKE ? ORDER BY id", [
      `${task.path}/%`,
    ]);
  await ann.via("https").lsRemote(task.path);
  await bob.via("https").lsRemote(`${task.path}/${ann.login}`);
  await stack.without("service", () => ann.via("ssh").lsRemote(task.path));
  const target = `${task.path}/${ann.login}`;
  assert.deepEqual(await rows(), [
    { kind: "read", actor: ann.login, transport: "http", target },
    { kind: "refusal", actor: bob.login, transport: "http", target },
    { kind: "read", actor: ann.login, transport: "ssh", target },
  ]);
  // The portal deletes old rows when it starts.
  await stack.without("portal", () =>
    stack.sql("UPDATE audit_log SET at = at - INTERVAL IF(kind = 'read', 31, 29) DAY"),
  );
  await until("the old rows to go", async () => (await rows()).length === 1);
});
