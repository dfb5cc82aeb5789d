import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { refused, succeeded } from "../../support/processes.js";
import { minutesFromNow } from "../../support/provision.js";
import { crowd } from "../crowd.js";
import { stack, story } from "../shared-stack.js";
import { assertRefused, linkOf, signedIn, visitor } from "../visitor.js";

const pageOf = (task) => `/-/staff/${task.path}`;
const table = async (browser, task) =>
  parse((await browser.open(`${pageOf(task)}/table.csv`)).bytes, { bom: true, columns: true });

story("the staff see who is on time, late or missing, and get the same as a table that is safe to open", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom({}, { timezone: "Asia/Tokyo" });
  const cat = await stack.user("cat", { name: "=1+1;=2" });
  await course.enrol(cat);
  const [annFirst, bobFirst] = [await ann.via("https").push(task.path), await bob.via("https").push(task.path)];
  await task.set({ dueAt: new Date() });
  const bobLate = await bob.via("https").push(task.path);

  const browser = await signedIn(stack, teacher);
  assert.match(
    (await browser.follow(await browser.open("/"), "The class at a glance")).text,
    /1 on time1 on time, then late0 late1 missing/,
  );
  const page = await browser.open(pageOf(task));
  const [a, b1, b2] = [annFirst, bobFirst, bobLate].map((commit) => commit.slice(0, 7));
  assert.match(
    page.text,
    new RegExp(
      `${ann.login} On time ${a} ${a} .*${bob.login} On time, then late by .*? ${b1} ${b2} .*${cat.login} =1\\+1;=2 Missing nothing`,
    ),
  );
  assert.match(page.html, /role="img" aria-label="Pushes in each hour. 2 pushes up to the deadline, and 1 after it/);
  assert.equal(linkOf(page, b1), `/${task.path}/${bob.login}.git?ref=${bobFirst}`);
  const late = await browser.follow(page, "1 On time, then late");
  assert.ok(late.text.includes(bob.login) && !late.text.includes(ann.login));

  const rows = await table(browser, task);
  assert.deepEqual(
    rows.map((row) => [row.owner, row.name, row.state, row.commit_at_deadline, row.latest_commit]),
    [
      [ann.login, "", "on-time", annFirst, annFirst],
      [bob.login, "", "late", bobFirst, bobLate],
      [cat.login, "'=1+1,=2", "missing", "", ""],
    ],
  );
  assert.match(rows[0].latest_pushed_at, /\+09:00$/);
});

story("an extension is typed in the course's zone, opens a closed task, and can be removed", async () => {
  const { ann, teacher, task } = await stack.classroom({ closesAt: minutesFromNow(-5) }, { timezone: "Europe/Prague" });
  const browser = await signedIn(stack, teacher);
  const page = await browser.open(pageOf(task));
  const grant = (fields) => browser.submit(page, "extension", { owner: ann.login, ...fields });
  for (const [fields, status, why] of [
    [{}, 400, /extend nothing/],
    [{ days: "1.5" }, 400, /whole number/],
    [{ days: "1", due: "2090-01-01" }, 400, /either days or new times/],
    [{ due: "5/3/2090" }, 400, /year first/],
    [{ due: "2035-03-25 02:30" }, 400, /clocks skip it/],
    [{ due: "2020-01-01" }, 400, /new due time, Wed 1 Jan 2020 .* is before the task's own/],
    [{ closes: "2020-01-01" }, 400, /closing time, Wed 1 Jan 2020 .* is before the task's own/],
    [{ due: "2090-01-02", closes: "2090-01-01" }, 400, /closing time, .* CET, is before the due time/],
    [{ days: "1", owner: "nobody" }, 404, /no student nobody/],
  ]) {
    const again = await grant(fields);
    assertRefused(again, status, why);
    for (const value of Object.values(fields)) assert.ok(again.html.includes(`value="${value}"`));
  }
  const work = await ann.via("https").init(task.path);
  await work.commit();
  refused(await work.push(), /closed/);

  assert.match((await grant({ due: "2090-07-01 12:00" })).text, /was granted.*to Sat 1 Jul 2090 at 12:00 CEST/s);
  assert.equal((await stack.api("GET", `${task.api}/extensions/${ann.login}`)).body.dueAt, "2090-07-01T10:00:00.000Z");
  succeeded(await work.push());
  assert.match((await grant({ days: "2" })).text, /1 On time/);
  assert.match((await grant({ remove: "yes" })).text, /was removed.*1 Late/s);
});

story("only staff see the class, an assistant only their tasks, and only an instructor extends", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom({ mode: "group" });
  await course.group("red", [ann, bob]);
  const [other, assistant, outsider] = [
    await course.task(),
    await stack.user("assistant"),
    await stack.user("outsider"),
  ];
  await stack.api("PUT", `/courses/${course.name}/members/${assistant.login}`, {
    role: "assistant",
    tasks: [task.name],
  });
  const [student, helper, stranger] = await Promise.all([ann, assistant, outsider].map((one) => signedIn(stack, one)));
  for (const path of [`/-/staff/${course.name}`, pageOf(task), `${pageOf(task)}/table.csv`]) {
    assertRefused(await student.get(path), 403, /Only the staff/);
    assertRefused(await stranger.get(path), 404, /no such course/);
    assert.match((await visitor(stack).get(path)).path, /^\/-\/sign-in/);
    assert.ok(!(await helper.open(path)).text.includes(other.name));
  }
  assertRefused(await helper.get(pageOf(other)), 403, /only some tasks/);
  const seen = await helper.open(pageOf(task));
  assert.match(seen.text, new RegExp(`red ${ann.login}, ${bob.login} Missing`));
  assert.doesNotMatch(seen.text, /Grant|Extend/);

  const form = await (await signedIn(stack, teacher)).open(pageOf(task));
  for (const browser of [student, helper]) {
    const [, proof] = /name="proof" value="(\w+)"/.exec((await browser.open("/")).html);
    assertRefused(
      await browser.submit(form, "extension", { proof, owner: "red", days: "9" }),
      403,
      /Only (an instructor|the staff)/,
    );
  }
  assert.deepEqual((await stack.api("GET", `${task.api}/extensions`)).body.items, []);
});

story("a group task names the students who are in no team", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom({ mode: "group" });
  const browser = await signedIn(stack, teacher);
  await course.group("red", [ann]);
  assert.match((await browser.open(pageOf(task))).text, new RegExp(`In no team.*\\(1\\): ${bob.login} `));
  await course.group("blue", [bob]);
  assert.doesNotMatch((await browser.open(pageOf(task))).text, /In no team/);
});

story("2,000 students are counted in full, listed by the page, searched and downloaded", async () => {
  const [teacher, dueAt] = [await stack.user("teacher"), minutesFromNow(-600)];
  const course = await stack.course({ instructors: [teacher] });
  const task = await course.task({ dueAt });
  const people = await crowd(stack, course, task, { size: 2000, dueAt, pushesEach: 2 });
  const browser = await signedIn(stack, teacher);
  const page = await browser.open(pageOf(task));
  assert.match(
    page.text,
    /2000 Students1400 On time400 On time, then late0 Late200 Missing.*3200 pushes up to the deadline, and 400 after it/s,
  );
  assert.ok(page.bytes.length < 250_000);
  const second = await browser.follow(page, "Page 2 of 10 →");
  assert.deepEqual(
    [199, 200, 399, 400].map((n) => second.text.includes(people[n].login)),
    [false, true, true, false],
  );
  const found = await browser.open(`${pageOf(task)}?find=cislo+1234&page=99`);
  assert.deepEqual(found.text.match(/Student Číslo \d+/g), ["Student Číslo 1234"]);
  assert.equal((await table(browser, task)).length, 2000);
});
