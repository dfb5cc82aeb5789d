// A course that has been used, and the check that another stack holds all of it.
import assert from "node:assert/strict";
import { gitClient } from "./git-client.js";
import { minutesFromNow } from "./provision.js";
import { recordFaults } from "./record.js";
import { TRANSPORTS } from "./stack.js";

const PASSWORD = "pässword 😀";
const TABLES = ["users", "ssh_keys", "tokens", "courses", "tasks", "course_groups", "repos", "pushes"];

export async function useCourse(stack) {
  const ann = await stack.user("ann", { password: PASSWORD, name: "Zoë O'Neil 😀" });
  const [bob, teacher] = [await stack.user("bob"), await stack.user("teacher")];
  const course = await stack.course({ students: [ann, bob], instructors: [teacher] });
  await course.group("red", [ann, bob]);
  const solo = await course.task({ dueAt: minutesFromNow(60) });
  const team = await course.task({ mode: "group" });
  await teacher.via("https").push(solo.path, { "main.c": "int main;" });
  const starter = (await stack.publish(solo)).commit;
  const commits = { solo: await ann.via("https").push(solo.path), team: await bob.via("ssh").push(team.path) };
  const deletedId = await stack.insert("users", { login: "gone" });
  await stack.sql("DELETE FROM users WHERE id = ?", [deletedId]);
  const rows = {};
  for (const table of TABLES) rows[table] = await stack.sql(`SELECT * FROM ${table} ORDER BY id`);

  return async function assertHeldBy(other) {
    for (const [table, expected] of Object.entries(rows)) {
      const columns = Object.keys(expected[0]);
      assert.deepEqual(await other.sql("SELECT ?? FROM ?? ORDER BY id", [columns, table]), expected);
    }
    assert.deepEqual(await recordFaults(other, [starter]), []);
    assert.equal((await other.submission(solo, ann.login)).commit, commits.solo);
    const ofTeam = await other.submission(team, "red");
    assert.deepEqual([ofTeam.commit, ofTeam.members], [commits.team, [ann.login, bob.login]]);
    for (const via of TRANSPORTS) {
      const client = gitClient(other, via, { name: ann.login, secret: PASSWORD, keyFile: ann.keyFile });
      const commit = await client.push(team.path);
      assert.equal((await other.submission(team, "red")).commit, commit);
    }
    assert.ok((await other.insert("users", { login: "new" })) > deletedId);
  };
}
