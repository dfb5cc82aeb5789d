import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { calls, pluck } from "../../api/calls.js";
import { laptop } from "../../cli/laptop.js";
import { minutesFromNow, unique } from "../../support/provision.js";
import { stack, story } from "../shared-stack.js";
import { assertRefused, linkPath, visitor } from "../visitor.js";

const { ok, problem } = calls(stack);
const [teacher, colleague] = [await stack.user("teacher"), await stack.user("colleague")];
const elsewhere = await stack.course();
const expiring = () => teacher.addToken({ expiresAt: minutesFromNow(60) });
const minutesOf = ({ expiresAt }) => Math.ceil((new Date(expiresAt) - Date.now()) / 600_000) * 10;

/** A new course, with accounts that the teacher's roster import has made. */
async function imported(count = 1) {
  const course = await stack.course({ instructors: [teacher, colleague] });
  const logins = Array.from({ length: count }, () => unique("new"));
  const roster = Buffer.from(`login,name\n${logins.map((login) => `${login},New Student\n`).join("")}`);
  await ok("POST", `/courses/${course.name}/roster`, roster, teacher.token);
  const people = await stack.sql("SELECT id, login FROM users WHERE login IN (?) ORDER BY login", [logins]);
  return { course, people, ...people[0], links: `/users/${people[0].login}/links` };
}

story("opening a link does not spend it, and of many who spend it at once one gets in", async () => {
  const ann = await stack.user("ann");
  const link = await ok("POST", `/users/${ann.login}/links`);
  assert.equal(minutesOf(link), 10);
  const browsers = Array.from({ length: 6 }, () => visitor(stack));
  const pages = await Promise.all(browsers.map((browser) => browser.open(linkPath(link.url))));
  assert.equal(await browsers[0].login(), null);
  assertRefused(await browsers[0].submit(pages[0], "/-/link", { proof: "" }), 403, /another site/);

  const results = await Promise.all(browsers.map((browser, index) => browser.submit(pages[index], "/-/link")));
  assert.deepEqual(pluck(results, "status").sort(), [200, 404, 404, 404, 404, 404]);
  const code = link.url.split("=")[1];
  const stored = JSON.stringify(await stack.sql("SELECT * FROM audit_log; SELECT * FROM sessions"));
  for (const place of [stored, stack.serviceLogs()]) assert.ok(!place.includes(code));
});

story("a link expires, and only the newest twenty of a user work", async () => {
  const { id, links } = await imported();
  const made = [];
  for (let count = 0; count < 21; count++) made.push(await ok("POST", links, { minutes: 60 }));
  assert.equal(minutesOf(made[0]), 60);
  assertRefused(await visitor(stack).get(linkPath(made[0].url)), 404, /no longer valid/);
  await visitor(stack).open(linkPath(made[1].url));
  await stack.sql("UPDATE sign_in_links SET ends_at = ends_at - INTERVAL 1 HOUR WHERE user_id = ?", [id]);
  assertRefused(await visitor(stack).useLink(made[20].url), 404, /expired/);
  await problem(400, /minutes/, "POST", links, { minutes: 100_000 });
  await problem(404, /no user/, "POST", "/users/nobody/links");
});

story("an instructor gets links for their own course's members, and learns nothing of other logins", async () => {
  const { course, login, links } = await imported();
  const outsider = await stack.user();
  for (const other of [outsider.login, "nobody"]) {
    await problem(
      403,
      /only for members of a course that you teach/,
      "POST",
      `/users/${other}/links`,
      {},
      teacher.token,
    );
  }
  await problem(403, /is staff of .* already has/, "POST", `/users/${colleague.login}/links`, {}, teacher.token);
  await problem(403, /course that you teach/, "POST", links, {}, outsider.token);
  assert.deepEqual((await ok("POST", links, {}, colleague.token)).courses, [course.name]);
  await problem(403, /only read/, "POST", links, {}, await teacher.addToken({ access: "read" }));

  const [mine, theirs] = [await ok("POST", links, {}, teacher.token), await ok("POST", links, {}, teacher.token)];
  assert.equal(minutesOf(theirs), 7 * 1440);
  const [instructor, student] = [visitor(stack), visitor(stack)];
  await instructor.useLink(mine.url);
  assert.match((await student.useLink(theirs.url)).text, /First, choose a password/);
  assert.deepEqual([await instructor.login(), await student.login()], [null, login]);
});

const BARRIERS = {
  "has left the course": ({ course, login }) => ok("DELETE", `/courses/${course.name}/members/${login}`),
  "has become staff, with a token": async ({ course, login }) => {
    await ok("PUT", `/courses/${course.name}/members/${login}`, { role: "assistant" });
    await ok("POST", `/users/${login}/tokens`);
  },
  "is disabled": ({ id }) => stack.update("users", id, { disabled: true }),
  "was imported by someone who no longer teaches": ({ course }) =>
    ok("PUT", `/courses/${course.name}/members/${teacher.login}`, { role: "assistant" }),
};

for (const [barrier, raise] of Object.entries(BARRIERS)) {
  story(`an instructor's link is neither made nor spent for an account that ${barrier}`, async () => {
    const account = await imported();
    const browser = visitor(stack);
    const page = await browser.open(linkPath((await ok("POST", account.links, {}, teacher.token)).url));
    await raise(account);
    assertRefused(await browser.submit(page, "/-/link"), 404, /no longer valid/);
    assert.match(String((await stack.api("POST", account.links, {}, teacher.token)).status), /40[39]/);
  });
}

story("an invited student can take a token instead of a password, which does all that a password does", async () => {
  const { course, login, links } = await imported();
  const browser = visitor(stack);
  const made = await browser.submit(
    await browser.useLink((await ok("POST", links, {}, teacher.token)).url),
    "make-token",
  );
  const [secret] = /cgt_[0-9a-f]{48}/.exec(made.text);
  await stack.client("https", { name: login, secret }).push((await course.task()).path);
  await ok("PUT", `/users/${login}`, { password: "one after all" }, secret);
});

story("links die with the token that made them", async () => {
  const { links } = await imported();
  const { id, token } = await ok("POST", `/users/${teacher.login}/tokens`);
  const { url } = await ok("POST", links, {}, token);
  await ok("DELETE", `/users/${teacher.login}/tokens/${id}`);
  assertRefused(await visitor(stack).useLink(url), 404, /no longer valid/);
});

story("a course's links go to all who need one, and name those who get none", async () => {
  const { course, people } = await imported(3);
  await elsewhere.enrol(people[1]);
  await ok("PUT", `/courses/${course.name}/members/${people[2].login}`, { role: "assistant" });
  const { items, skipped } = await ok("POST", `/courses/${course.name}/links`, {}, await expiring());
  assert.deepEqual(pluck(items, "login"), pluck(people.slice(0, 2), "login"));
  assert.deepEqual(pluck(skipped, "login"), [people[2].login]);
  const browser = visitor(stack);
  await browser.useLink(items[1].url);
  assert.equal(await browser.login(), people[1].login);
  assert.deepEqual(pluck((await ok("POST", `/courses/${course.name}/links`)).items, "login"), pluck(people, "login"));
});

story("the CLI prints one link, or a table of them for a mail merge", async () => {
  const { course, people } = await imported(2);
  await ok("PUT", `/courses/${course.name}/members/${people[1].login}`, { role: "assistant" });
  const staff = laptop(stack, await expiring());
  const one = await staff.must(`links add ${people[0].login} --minutes 30`);
  const all = await staff.must(`links invite ${course.name} --csv`);
  const rows = parse(all.stdout, { bom: true, columns: true });
  assert.deepEqual(pluck(rows, "name"), ["New Student"]);
  assert.match(all.stderr, new RegExp(`No link for ${people[1].login}: This token expires`));
  for (const url of [one.stdout, rows[0].url])
    assert.match((await visitor(stack).useLink(url)).text, /Hello, New Student/);
});
