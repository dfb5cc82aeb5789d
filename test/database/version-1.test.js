// The data and the installation of the release of format version 1, opened by this one.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { succeeded } from "../support/processes.js";
import { startRelease, VERSION_1 } from "../support/release.js";
import { openStack, useStack } from "../support/stack.js";
import { useCourse } from "../support/used-course.js";

const old = await startRelease(VERSION_1);
after(old.remove);
const closed = await closedGroupTask(old);
const assertHeldBy = await useCourse(old);
const backup = join(old.scratch, "backup");
succeeded(await old.cli(["backup", backup]));

/** Its teams start from the members that its groups have at the upgrade. */
async function closedGroupTask(stack) {
  const { ann, course, task } = await stack.classroom({ mode: "group" });
  const group = await course.group("blue", [ann]);
  await ann.via("https").push(task.path);
  await task.set({ closesAt: new Date() });
  return { task, group, member: ann };
}

// That release ran on MariaDB alone, so under `npm run test:mysql` this backup also changes servers.
test("its backup restores", async () => {
  const stack = await useStack();
  succeeded(await stack.cli(["restore", backup]));
  await stack.sql("DELETE FROM group_members WHERE group_id = ?", [closed.group.id]);
  assert.deepEqual((await stack.submission(closed.task, "blue")).members, [closed.member.login]);
  await assertHeldBy(stack);
  assert.match(succeeded(await stack.cli(["doctor", "--only", "migrations", "columns", "rows"])).stdout, /0 faults/);
});

test("its installation runs today's build, with the files that it has rendered", async () => {
  await old.upgradeInPlace();
  await assertHeldBy(old);
  const get = (path) => fetch(`${old.http}/api/${path}`, { headers: { authorization: `Bearer ${old.adminToken}` } });
  assert.equal((await get("health")).status, 200);
  assert.match(
    await (await get("metrics")).text(),
    /git_requests_total\{transport="ssh",step="post-receive".*web_requests/s,
  );
  const batch = await fetch(`${old.http}/tools/x.git/info/lfs/objects/batch`, { method: "POST", body: "{}" });
  assert.match(await batch.text(), /^Git LFS is not set up on this server yet/);
});

test("the folder of its local stack opens where it lies", async (t) => {
  await old.stop();
  const stack = await openStack({}, { dir: old.dir, mysql: null });
  t.after(stack.close);
  assert.deepEqual((await stack.submission(closed.task, "blue")).members, [closed.member.login]);
  const { ann, task } = await stack.classroom();
  assert.equal(await ann.via("ssh").push(task.path), (await stack.submission(task, ann.login)).commit);
});
