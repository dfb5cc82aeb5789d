// Role × kind of repository × read or write, through real git.
import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/processes.js";
import { unique } from "../support/provision.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const ROLES = ["owner", "classmate", "assistant", "limited", "instructor", "outsider"];
const people = Object.fromEntries(await Promise.all(ROLES.map(async (role) => [role, await stack.user(role)])));
const { owner, classmate, assistant, limited, instructor, outsider } = people;

const course = await stack.course({
  mode: "individual",
  students: [owner, classmate],
  assistants: [assistant],
  instructors: [instructor],
});
await stack.course({ instructors: [outsider] });
await course.enrol(limited, "assistant", { limited: true });
await course.group("red", [owner]);
await course.group("blue", [classmate]);
const [solo, team] = [await course.task(), await course.task({ mode: "group" })];
const [notes, wiki] = [
  await course.task({ mode: "shared" }),
  await course.task({ mode: "shared", studentsWrite: true }),
];
await stack.insert("assistant_tasks", { taskId: team.id, userId: limited.id });
const plain = await stack.repo({ writers: [owner], readers: [classmate] });
const open = await stack.repo({ public: true, writers: [owner] });
const lent = await course.task();
await stack.insert("repos", { id: "lent", courseId: course.id, taskId: lent.id, kind: "user", ownerId: owner.id });
await stack.insert("acl", { repoId: "lent", userId: assistant.id, access: "write" });
await stack.insert("acl", { repoId: "lent", userId: outsider.id, access: "read" });

// W writes and reads, R only reads, - does neither. In the order of ROLES, then without credentials.
const MATRIX = [
  ["individual", `${solo.path}/${owner.login}`, "W-R-W--"],
  ["group", `${team.path}/red`, "W-RRW--"],
  ["shared", notes.path, "RRRRW--"],
  ["shared, students write", wiki.path, "WWRRW--"],
  ["source", `${solo.path}/_source`, "--R-W--"],
  ["course-wide", `${course.path}/-/${owner.login}`, "W-R-W--"],
  ["individual with acl rows", `${lent.path}/${owner.login}`, "W-W-WR-"],
  ["plain", plain.path, "WR-----"],
  ["public", open.path, "WRRRRRR"],
];

const work = await owner.via("https").init("unused");
await work.commit();

async function accessOf(client, path, branch) {
  const [read, write] = await Promise.all([
    client.lsRemote(path),
    client.git(["push", client.url(path), `HEAD:refs/heads/${branch}`], { cwd: work.dir }),
  ]);
  for (const { status, stderr } of [read, write]) {
    if (status !== 0)
      assert.match(stderr, /There is no repository|You may read .* but not push|could not read Username/);
  }
  if (write.status === 0) return read.status === 0 ? "W" : "writes but cannot read";
  return read.status === 0 ? "R" : "-";
}

/** Each request is still a session with a forced command of its own. A login for each would triple this file's time. */
async function logInOnce(t, client) {
  const shared = ["-o", `ControlPath=${stack.scratch}/${unique("master")}`];
  succeeded(await client.ssh(["help"], [...shared, "-o", "ControlMaster=yes", "-o", "ControlPersist=300"]));
  t.after(() => client.ssh([], [...shared, "-O", "exit"]));
  client.env.GIT_SSH_COMMAND += ` ${shared.join(" ")}`;
}

async function checkMatrix(t, transport, label) {
  // SSH has no anonymous way in.
  const clients = [
    ...ROLES.map((role) => people[role].via(transport)),
    ...(transport === "https" ? [stack.client("https")] : []),
  ];
  if (transport === "ssh") for (const client of clients) await logInOnce(t, client);
  for (const [kind, path, expected] of MATRIX) {
    await t.test(kind, async () => {
      const found = [];
      for (const [index, client] of clients.entries()) found.push(await accessOf(client, path, `${label}-${index}`));
      assert.equal(found.join(""), expected.slice(0, clients.length));
    });
  }
  const [{ recorded }] = await stack.sql("SELECT COUNT(*) AS recorded FROM pushes WHERE ref LIKE ?", [
    `refs/heads/${label}-%`,
  ]);
  assert.equal(recorded, MATRIX.flatMap(([, , row]) => row.match(/W/g)).length);
}

test("over HTTPS", (t) => checkMatrix(t, "https", "https"));
test("over SSH", (t) => checkMatrix(t, "ssh", "ssh"));
test("over SSH with the service stopped", (t) => stack.without("service", () => checkMatrix(t, "ssh", "cli")));
