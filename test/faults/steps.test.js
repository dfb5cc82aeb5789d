// Kills each party to a push at each step between its approval and its record, one at a time.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { readRefs } from "@coursegit/repos/refs";
import { createConnection } from "mysql2/promise";
import { pausePoint, withHooks } from "../support/hooks.js";
import { descendants, readProc, signal } from "../support/process-tree.js";
import { succeeded, until } from "../support/processes.js";
import { recordFaults } from "../support/record.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const ann = await stack.user("ann");
const work = await ann.via("https").init("unused");
const commit = await work.commit();

const atHook = (hooks) => (story) => {
  const pause = pausePoint(stack);
  return withHooks(stack, hooks(pause.script), () => story(pause));
};

/**
 * Holds the service inside the statement that inserts into `table`, by a trigger that waits for a lock of the test's.
 * The hook that waits for its answer notes its ID on the way.
 */
const atInsert = (table, hook) => async (story) => {
  const connection = await createConnection({
    socketPath: stack.databaseSocket,
    user: stack.databaseUser,
    password: stack.databasePassword,
    database: stack.databaseName,
    multipleStatements: true,
  });
  await connection.query(`DO GET_LOCK('step', 0);
    CREATE TRIGGER step AFTER INSERT ON ${table} FOR EACH ROW SET @passed = GET_LOCK('step', 100) + RELEASE_LOCK('step')`);
  connection.on("error", () => {});
  const start = pausePoint(stack);
  const pause = {
    async reached() {
      const pids = await start.reached();
      start.release();
      const waiting = "SELECT 1 FROM information_schema.processlist WHERE state = 'User lock'";
      await until("the insert", async () => (await stack.sql(waiting)).length > 0);
      return pids;
    },
    release: () => connection.destroy(),
  };
  await withHooks(stack, { [hook]: `${start.script}\nexec $real` }, () => story(pause)).finally(pause.release);
  await stack.sql("DROP TRIGGER step");
};

const STEPS = {
  "as the intents are written": atInsert("push_intents", "pre-receive"),
  "once the push is approved": atHook((pause) => ({ "pre-receive": `$real || exit\n${pause}` })),
  "with a ref locked": atHook((pause) => ({ "reference-transaction": `[ $1 = prepared ] || exit 0\n${pause}` })),
  "with one ref of two moved": atHook((pause) => ({
    "reference-transaction": `[ $1 = committed ] || exit 0\n${pause}`,
  })),
  "before post-receive reports": atHook((pause) => ({ "post-receive": `${pause}\nexec $real` })),
  "as the record is written": atInsert("pushes", "post-receive"),
};

const killTree = (pid) => [pid, ...descendants(pid)].map((each) => signal(each, "SIGKILL"));
const isRunning = (pid) => /^State:\s*[^Z\s]/m.test(readProc(pid, "status"));
const parentOf = (pid) => Number(/^PPid:\s*(\d+)/m.exec(readProc(pid, "status"))[1]);
const sessionOf = (pid) => (readProc(pid, "comm").startsWith("sshd") ? pid : sessionOf(parentOf(pid)));

/** It stays down while the push goes on, so the hooks must do without it. Returns what brings it back. */
const killPart = (name) => async () => {
  signal(stack.parts[name].pid, "SIGKILL");
  await stack.parts[name].stop();
  return () => stack.parts[name].start();
};

/** Each with the transports on which it is killed. What happens behind the hooks is the same on both, so they take turns. */
const PARTIES = {
  "the client": {
    on: () => ["https", "ssh"],
    kill({ url }) {
      const client = descendants(process.pid).find((pid) => readProc(pid, "cmdline").startsWith(`git\0push\0${url}\0`));
      assert.ok(killTree(client)[0]);
    },
  },
  git: { on: () => ["https", "ssh"], kill: ({ git }) => assert.ok(signal(git, "SIGKILL")) },
  "the hook": { on: () => ["https", "ssh"], kill: ({ hook }) => assert.ok(killTree(hook)[0]) },
  "sshd's session": { on: () => ["ssh"], kill: ({ git }) => assert.ok(signal(sessionOf(git), "SIGKILL")) },
  fcgiwrap: { on: () => ["https"], kill: killPart("fcgiwrap") },
  "the gate": { on: (turn) => [turn % 2 ? "https" : "ssh"], kill: killPart("service") },
  "the database": { on: (turn) => [turn % 2 ? "ssh" : "https"], kill: killPart("database") },
};

const REFS = ["refs/heads/main", "refs/heads/side"];

for (const [turn, [step, holdAt]] of Object.entries(STEPS).entries()) {
  for (const [party, { on, kill }] of Object.entries(PARTIES)) {
    for (const via of on(turn)) {
      test(`${party} dies ${step} (${via})`, async () => {
        const { id, path, dir } = await stack.repo({ writers: [ann] });
        const [client, url] = [ann.via(via), ann.via(via).url(path)];
        const push = () =>
          client.git(["push", url, "--porcelain", ...REFS.map((ref) => `HEAD:${ref}`)], { cwd: work.dir });
        const recorded = async () => {
          const { body } = await until("the record", async () => {
            const answer = await stack.api("GET", `/pushes?repo=${id}`);
            return answer.status === 200 && answer;
          });
          return body.items.map(({ ref, after }) => `${ref} ${after}`).sort();
        };

        let pushed;
        await holdAt(async (pause) => {
          const pushing = push();
          const pids = await pause.reached();
          const restart = await kill({ ...pids, url });
          pause.release();
          pushed = await pushing;
          await until("git and its hook to end", () => !isRunning(pids.git) && !isRunning(pids.hook));
          await restart?.();
        });

        const moved = [...(await readRefs(dir, REFS))]
          .filter(([, at]) => at === commit)
          .map(([ref]) => `${ref} ${commit}`);
        assert.deepEqual(await recorded(), moved);
        for (const [, ref] of pushed.stdout.matchAll(/^\*\tHEAD:(\S+)/gm))
          assert.ok(moved.includes(`${ref} ${commit}`));
        if (moved.length === REFS.length) return;

        // The next push would wait five seconds before it broke these. recovery.test.js shows that it does.
        for (const name of ["HEAD", ...REFS]) rmSync(join(dir, `${name}.lock`), { force: true });
        succeeded(await push());
        assert.deepEqual(
          await recorded(),
          REFS.map((ref) => `${ref} ${commit}`),
        );
      });
    }
  }
}

test("after all this, every repository is sound and agrees with the record", async () => {
  assert.deepEqual(await recordFaults(stack), []);
});
