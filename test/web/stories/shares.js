// What one caller uses up, with a sealed credential or their own, is not taken from anyone else.
import assert from "node:assert/strict";
import { createConnection } from "mysql2/promise";
import { calls } from "../../api/calls.js";
import { refused, succeeded, until } from "../../support/processes.js";
import { stack, story } from "../shared-stack.js";
import { signedIn, visitor } from "../visitor.js";

const { ok, problem } = calls(stack);
const many = (length, make) => Array.from({ length }, (_, index) => make(index));

async function enter(login, token) {
  const browser = visitor(stack);
  await browser.useLink((await ok("POST", `/users/${login}/links`, {}, token)).url);
  return browser;
}

/** A student of two courses, each with a token that is sealed to it. */
async function studentOfTwo() {
  const ann = await stack.user("ann", { password: "her own password" });
  async function join() {
    const teacher = await stack.user("teacher");
    const course = await stack.course({ instructors: [teacher], students: [ann] });
    const browser = await enter(ann.login, teacher.token);
    const { text } = await browser.submit(await browser.open("/-/account"), "make-token", { purpose: "own" });
    return { teacher, course, task: await course.task(), token: /cgt_[0-9a-f]{48}/.exec(text)[0] };
  }
  return { ann, user: `/users/${ann.login}`, first: await join(), second: await join() };
}

story("shares: unfinished ref updates of a sealed credential stop no push of another credential", async () => {
  const { ann, first, second } = await studentOfTwo();
  const sealed = ({ token }) => stack.client("https", { name: ann.login, secret: token });
  const work = await sealed(first).init(first.task.path);
  await work.commit();
  succeeded(await work.push());
  const [pushed] = await stack.sql("SELECT repo_id, course_id, login, credential FROM pushes WHERE login = ?", [
    ann.login,
  ]);
  const unmade = [
    ...Object.values(pushed),
    "0".repeat(32),
    "http",
    "",
    "0".repeat(40),
    "1".repeat(40),
    0,
    0,
    new Date(),
  ];
  await stack.sql(
    `INSERT INTO push_intents (ref, repo_id, course_id, login, credential, request_id, transport, address,
       before_commit, after_commit, rewound, by_student, pushed_at) VALUES ?`,
    [many(6000, (index) => [`refs/tags/t${index}`, ...unmade])],
  );
  try {
    await work.commit();
    refused(await work.push(), /ref updates unfinished/);
    await sealed(second).push(second.task.path);
    await ann.via("ssh").push(first.task.path);
  } finally {
    await stack.sql("DELETE FROM push_intents WHERE login = ?", [ann.login]);
  }
});

story("shares: setting a course's password again and again is refused, and locks no password", async () => {
  const { ann, user, first, second } = await studentOfTwo();
  for (let count = 0; count < 10; count++) await ok("PUT", user, { password: `password ${count}` }, first.token);
  await problem(429, /changed 10 times/, "PUT", user, { password: "one too many" }, first.token);
  await ok("PUT", user, { password: "for the second" }, second.token);
  for (const password of [ann.password, "password 9", "for the second"]) {
    assert.equal(await (await signedIn(stack, ann, password)).login(), ann.login);
  }
});

story("shares: changes that wait for one row leave the database's connections to others", async () => {
  const { ann, user, first } = await studentOfTwo();
  const { databaseSocket: socketPath, databaseUser, databasePassword: password, databaseName: database } = stack;
  const holder = await createConnection({ socketPath, user: databaseUser, password, database });
  const waiting = async () => {
    const [rows] = await holder.query("SHOW FULL PROCESSLIST");
    return rows.filter(({ Info }) => Info?.includes(`'${ann.login}'`) && Info.endsWith("for update")).length;
  };
  let changes;
  try {
    await holder.query("BEGIN");
    await holder.query("SELECT id FROM users WHERE id = ? FOR UPDATE", [ann.id]);
    changes = Promise.all(many(20, () => ok("POST", `${user}/tokens`, {}, first.token)));
    await until("the changes to wait", async () => (await waiting()) >= 3);
    await ok("POST", `/users/${first.teacher.login}/tokens`, {}, first.teacher.token);
    assert.equal(await waiting(), 3);
  } finally {
    await holder.end();
  }
  await changes;
});

story("shares: a key that is added in a second course shows no comment of the first", async () => {
  const { user, first, second } = await studentOfTwo();
  const bare = (await stack.keyPair()).publicKey.trim().split(" ", 2).join(" ");
  const listed = async ({ token }) => JSON.stringify(await ok("GET", `${user}/keys`, undefined, token));
  const { id } = await ok("POST", `${user}/keys`, { key: `${bare} private@first.example` }, first.token);
  assert.match(await listed(first), /private@first/);
  const added = await ok("POST", `${user}/keys`, { key: `${bare} private@second.example` }, second.token);
  assert.doesNotMatch(await listed(first), /private@second/);
  await ok("DELETE", `${user}/keys/${id}`, undefined, first.token);
  const shown = await ok("GET", `${user}/keys/${id}`, undefined, second.token);
  assert.doesNotMatch(JSON.stringify([added, shown, await listed(second)]), /private@first/);
});

story("shares: an instructor's link or password ends a session of two courses only in their own", async () => {
  for (const way of ["link", "password"]) {
    const { ann, user, first, second } = await studentOfTwo();
    const both = await stack.user("both");
    for (const { course } of [first, second]) await course.enrol(both, "instructor");
    const browsers = [await enter(ann.login, both.token)];
    if (way === "link") await enter(ann.login, first.teacher.token);
    else {
      const account = await browsers[0].open("/-/account");
      const { text } = await browsers[0].submit(account, "make-token", { purpose: "own" });
      browsers.push(await signedIn(stack, ann, /cgt_[0-9a-f]{48}/.exec(text)[0]));
      await ok("PUT", user, { password: "a new password" }, first.token);
    }
    for (const browser of browsers) {
      const { text } = await browser.open("/");
      assert.deepEqual(
        [first, second].map(({ course }) => text.includes(course.name)),
        [false, true],
        way,
      );
    }
  }
});
