// The record under cut-off hook input, and under pushes that interleave in a chosen order.
import assert from "node:assert/strict";
import { test } from "node:test";
import { pausePoint, withHooks } from "../support/hooks.js";
import { refused, succeeded } from "../support/processes.js";
import { recordFaults } from "../support/record.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });
const [ann, bob] = await Promise.all([stack.user("ann"), stack.user("bob")]);

/** Ann and Bob share a repository whose main is at A. One work tree has B and C on top of A, for either to push. */
async function team(via) {
  const repo = await stack.repo({ writers: [ann, bob] });
  const work = await ann.via(via).init(repo.path);
  const A = await work.commit();
  succeeded(await work.push());
  const B = await work.commit();
  await work.must("reset", "--hard", A);
  const commits = { A, B, C: await work.commit() };
  const letter = (commit) => Object.keys(commits).find((name) => commits[name] === commit) ?? "0";
  return {
    ...repo,
    work,
    push: (person, name) =>
      person
        .via(via)
        .git(["push", "-f", person.via(via).url(repo.path), `${commits[name]}:refs/heads/main`], { cwd: work.dir }),
    /** What followed the first push, like "ann AB". */
    async record() {
      const { items } = (await stack.api("GET", `/pushes?repo=${repo.id}&limit=100`)).body;
      const rows = await stack.sql(
        "SELECT login, before_commit, after_commit FROM pushes WHERE repo_id = ? ORDER BY id",
        [repo.id],
      );
      assert.equal(items.length, rows.length);
      return rows
        .slice(1)
        .map((row) => `${row.login.slice(0, 3)} ${letter(row.before_commit)}${letter(row.after_commit)}`);
    },
  };
}

/** Runs `meanwhile` between a push's approval and git's moving of its ref. */
function afterApproval(push, meanwhile, otherHooks = {}) {
  const pause = pausePoint(stack);
  return withHooks(stack, { "pre-receive": `$real || exit\n${pause.script}`, ...otherHooks }, async () => {
    const pushing = push();
    await pause.reached();
    await meanwhile().finally(pause.release);
    return pushing;
  });
}

const SILENT = { "post-receive": "exit 0" };

onBothTransports("wherever post-receive's input is cut, each ref is recorded once", async (via) => {
  const { id, work } = await team(via);
  // The launcher reads the first 30 lines in one way, and the rest in another.
  const branches = Array.from({ length: 33 }, (_, n) => `refs/heads/b${n}`);
  for (const cut of ["head -c 0", "head -n 1", "head -c 150", "head -n 31", "head -c -2", "head -c -30"]) {
    const commit = await work.commit();
    const hooks = { "post-receive": `${cut} | $real` };
    succeeded(await withHooks(stack, hooks, () => work.push(...branches.map((ref) => `HEAD:${ref}`))));
    const rows = await stack.sql("SELECT ref FROM pushes WHERE repo_id = ? AND after_commit = ?", [id, commit]);
    assert.deepEqual(rows.map(({ ref }) => ref).sort(), branches.toSorted(), cut);
  }
  assert.deepEqual(await stack.sql("SELECT ref FROM push_intents WHERE repo_id = ?", [id]), []);
});

onBothTransports("cut input loses no deletion, and invents no update that git refused", async (via) => {
  const { work, record } = await team(via);
  succeeded(await work.push("HEAD:refs/heads/side"));
  const hooks = { "post-receive": "$real </dev/null" };
  refused(await withHooks(stack, hooks, () => work.push(":side", "HEAD^{tree}:refs/heads/no-commit")), /non-commit/);
  assert.deepEqual(await record(), ["ann 0C", "ann C0"]);
});

onBothTransports("a push that loses to a teammate's after its approval is not recorded", async (via) => {
  for (const [theirs, hooks] of [
    ["C", {}],
    ["C", SILENT],
    ["B", {}],
    ["B", SILENT],
  ]) {
    const { push, record } = await team(via);
    const rival = async () => succeeded(await push(bob, theirs));
    refused(await afterApproval(() => push(ann, "B"), rival, hooks), /failed to update ref|incorrect old value/);
    assert.deepEqual(await record(), [`bob A${theirs}`]);
  }
});

onBothTransports("a slow push that goes through because its ref came back is recorded, and last", async (via) => {
  for (const [theirs, hooks] of [
    ["C", {}],
    ["C", SILENT],
    ["B", {}],
  ]) {
    const { id, push, record } = await team(via);
    const thereAndBack = async () => [succeeded(await push(bob, theirs)), succeeded(await push(bob, "A"))];
    succeeded(await afterApproval(() => push(ann, "B"), thereAndBack, hooks));
    assert.deepEqual(await record(), [`bob A${theirs}`, `bob ${theirs}A`, "ann AB"]);
    const times = (await stack.sql("SELECT pushed_at FROM pushes WHERE repo_id = ? ORDER BY id", [id])).map(
      (row) => +row.pushed_at,
    );
    assert.deepEqual(times, times.toSorted());
  }
});

onBothTransports("a teammate's push between a move and its report comes second, and doubles nothing", async (via) => {
  const { push, record } = await team(via);
  const pause = pausePoint(stack);
  const { stderr } = await withHooks(stack, { "post-receive": `${pause.script}\n$real` }, async () => {
    const pushing = push(ann, "B");
    await pause.reached();
    succeeded(await push(bob, "A").finally(pause.release));
    return succeeded(await pushing);
  });
  assert.match(stderr, /Saved in/);
  assert.deepEqual(await record(), ["ann AB", "bob BA"]);
});

onBothTransports(
  "a ref that goes to and fro unreported has a row for each move, and none for a dead attempt",
  async (via) => {
    const { push, record } = await team(via);
    await withHooks(stack, { "pre-receive": "$real; kill -9 $PPID" }, () => push(bob, "B"));
    await withHooks(stack, SILENT, async () => {
      for (const name of "CBABA") succeeded(await push(ann, name));
    });
    assert.deepEqual(await record(), ["ann AC", "ann CB", "ann BA", "ann AB", "ann BA"]);
  },
);

onBothTransports("a push that git finishes after its intent was given up is recorded, as of then", async (via) => {
  const { id, push, record } = await team(via);
  let givenUp;
  const waitAnHour = async () => {
    await stack.sql("UPDATE push_intents SET pushed_at = pushed_at - INTERVAL 61 MINUTE WHERE repo_id = ?", [id]);
    assert.deepEqual([await record(), await stack.sql("SELECT 1 FROM push_intents WHERE repo_id = ?", [id])], [[], []]);
    givenUp = new Date();
  };
  assert.match(succeeded(await afterApproval(() => push(ann, "B"), waitAnHour)).stderr, /Saved in/);
  assert.deepEqual(await record(), ["ann AB"]);
  assert.equal((await stack.sql("SELECT 1 FROM pushes WHERE repo_id = ? AND pushed_at >= ?", [id, givenUp])).length, 1);
});

test("an intent that a woken service stores again is not recorded again, and blocks nothing", async () => {
  const { id, push, record } = await team("https");
  for (const name of "BA") succeeded(await push(ann, name));
  const [, { on_default_branch: _, ...intent }] = await stack.sql(
    "SELECT * FROM pushes WHERE repo_id = ? ORDER BY id",
    [id],
  );
  await stack.insert("push_intents", { ...intent, id: null, pushed_at: new Date(Date.now() + 60_000) });
  succeeded(await withHooks(stack, SILENT, () => push(bob, "B")));
  assert.deepEqual(await record(), ["ann AB", "ann BA", "bob AB"]);
});

onBothTransports(
  "deleting a ref that the client did not see is refused: git would delete it wherever it is",
  async (via) => {
    const { work } = await team(via);
    refused(await work.push(":refs/heads/unseen"), /deletes unseen, but your git did not find that on the server/);
  },
);

test("after all this, every ref's rows form one chain that ends where it stands", async () => {
  assert.deepEqual(await recordFaults(stack), []);
  assert.equal(succeeded(await stack.cli(["maintain"])).stderr, "");
});
