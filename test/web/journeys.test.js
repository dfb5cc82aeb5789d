// Real Chromium, under a URL prefix: the student over HTTPS on a phone, the teacher over HTTP at a desk.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { launchChromium, newTab } from "./chromium.js";
import { HOSTILE, MARKUP } from "./samples.js";

const stack = await useStack({ httpUrl: "https://127.0.0.1/git" });
const browser = await launchChromium();
after(() => browser.close());

const textOf = (page) => page.locator("main").innerText();
const backgroundOf = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);

async function leaving(page, action) {
  await Promise.all([page.waitForEvent("load"), action()]);
}
const follow = (page, name) => leaving(page, () => page.getByRole("link", { name, exact: true }).first().click());
const press = (page, name) => leaving(page, () => page.getByRole("button", { name }).first().click());

async function assertUsable(page) {
  const faults = await page.evaluate(() => ({
    tooWide: document.documentElement.scrollWidth > innerWidth,
    unlabelled: [...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
      .filter((field) => field.labels.length === 0 && !field.ariaLabel)
      .map((field) => field.name),
    outsidePrefix: [...document.links].filter((link) => !link.pathname.startsWith("/git/")).map(String),
  }));
  assert.deepEqual(faults, { tooWide: false, unlabelled: [], outsidePrefix: [] }, page.url());
}

test("a student gets from an invitation to a first push, by keyboard and with the commands shown", async () => {
  const { teacher, course, task } = await stack.classroom({ title: "Draw a line", dueAt: minutesFromNow(200) });
  const roster = Buffer.from("login,name,email\nzoe,Zoë O'Neil $HOME,zoe@uni.example\n");
  await stack.api("POST", `/courses/${course.name}/roster`, roster, teacher.token);
  const { url } = (await stack.api("POST", "/users/zoe/links", {}, teacher.token)).body;
  const { page, violations } = await newTab(browser, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  const { keyboard } = page;
  async function tabTo(selector) {
    for (let count = 0; !(await page.evaluate((wanted) => document.activeElement.matches(wanted), selector)); count++) {
      assert.ok(count < 12, `Tab does not reach ${selector}`);
      await keyboard.press("Tab");
    }
    assert.equal(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle), "solid");
  }

  await page.goto(url);
  assert.equal(await backgroundOf(page), "rgb(17, 21, 27)");
  await tabTo("main button");
  await leaving(page, () => keyboard.press("Enter"));
  await assertUsable(page);
  for (const name of ["password", "again"]) {
    await tabTo(`[name=${name}]`);
    await keyboard.insertText("my own password");
  }
  await leaving(page, () => keyboard.press("Enter"));
  assert.match(await textOf(page), /Your password is set.*3 hours left/s);

  const [start, handIn] = await page.locator("pre.commands").allInnerTexts();
  const home = mkdtempSync(join(stack.scratch, "lab-"));
  const script = `printf '#!/bin/sh\\necho my own password' >typist; chmod +x typist\n${start}\necho 'int main;' >main.c\n${handIn}`;
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_SSL_CAINFO: stack.caFile,
    GIT_ASKPASS: join(home, "typist"),
  };
  assert.match(succeeded(await run("sh", ["-ec", script], { cwd: home, env })).stderr, /on time/);

  await page.reload();
  assert.match(await textOf(page), /On time.*Received \w{7} from zoe/s);
  for (const link of ["Draw a line", "main.c", "Pushes", "Account"]) {
    await follow(page, link);
    await assertUsable(page);
  }
  const [{ name, secure, httpOnly, path, expires }] = await page.context().cookies();
  assert.deepEqual([name, secure, httpOnly, path, expires], ["__Secure-coursegit", true, true, "/git/", -1]);
  await press(page, "Sign out");
  await page.goBack();
  assert.match(page.url(), /\/git\/-\/sign-in/);
  assert.deepEqual(violations, []);
  assert.ok((await stack.submission(task, "zoe")).commit);
});

test("a teacher reviews the class and opens hostile work, none of which runs", async () => {
  const teacher = await stack.user("teacher", { password: "chalk and talk" });
  const [eve, bob] = [await stack.user("eve", { name: MARKUP }), await stack.user("bob")];
  const course = await stack.course({ instructors: [teacher], students: [eve, bob] });
  const task = await course.task({ title: "Shading" });
  const work = await eve.via("https").init(task.path);
  const commit = await work.commit(HOSTILE, `${MARKUP}\n\n${MARKUP}`);
  succeeded(await work.push("main", "main:refs/heads/<img/src=x/onerror=alert(1)>"));
  await task.set({ dueAt: new Date() });

  // With the policy off, so that it is the escaping that holds. The student's journey has it on.
  const { page, requested } = await newTab(browser, { bypassCSP: true });
  await page.goto(`${stack.http}/`);
  assert.equal(await backgroundOf(page), "rgb(246, 247, 249)");
  await page.getByLabel("Login or e-mail address").fill(teacher.email);
  await page.getByLabel("Password or token").fill(teacher.password);
  await press(page, "Sign in");
  await follow(page, "Shading");
  await assertUsable(page);
  assert.match(await textOf(page), /1\s+On time\s+0\s+Late\s+1\s+Missing/);

  await page.getByRole("link", { name: `Extend for ${bob.login}` }).click();
  await page.waitForURL(/#extension/);
  await page.getByLabel("Extra days").fill("2");
  await press(page, "Grant");
  assert.match(await textOf(page), /The extension was granted/);
  const downloadOf = async (name) =>
    (await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]))[0];
  assert.ok(readFileSync(await (await downloadOf("Download the table")).path(), "utf8").includes(commit));

  async function assertInert() {
    assert.match(await page.title(), / · coursegit$/);
    assert.equal(await page.locator("script, [onerror], [onload], a[href^='javascript' i], a[href^=data]").count(), 0);
  }
  await page.goto(`${stack.http}/-/staff/${task.path}`);
  await assertInert();
  await follow(page, commit.slice(0, 7));
  const submission = page.url();
  await page.getByAltText("drawing").scrollIntoViewIfNeeded();
  await page.waitForFunction(() => document.querySelector(".markdown img").naturalWidth === 9);
  await assertInert();
  for (const name of ["drawing.svg", "page.html"]) {
    await page.goto(`${submission}&path=${name}`);
    assert.equal((await downloadOf("Raw")).suggestedFilename(), name);
    await assertInert();
  }
  for (const view of ["commit", "log", "refs", "pushes", `blame&path=${encodeURIComponent(`${MARKUP}.js`)}`]) {
    await page.goto(`${submission}&view=${view}`);
    assert.match(await textOf(page), /onerror/);
    await assertInert();
  }
  assert.deepEqual(
    requested.filter((url) => !url.startsWith(`${stack.http}/`)),
    [],
  );
});
