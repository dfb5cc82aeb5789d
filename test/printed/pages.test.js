// The URLs and commands that the pages, the SSH commands and the API print. A URL prefix shows up any that leave it out.
import assert from "node:assert/strict";
import { test } from "node:test";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { signedIn, unescaped, visitor } from "../web/visitor.js";
import { computer } from "./computer.js";
import { copiedFrom, restOfLine } from "./excerpts.js";

const stack = await useStack({ httpUrl: "https://www.uni.example/git" });
const AUTHOR = "git config --global user.name A; git config --global user.email a@uni.example";

async function publish(teacher, task, files) {
  await teacher.via("https").push(`${task.path}/_source`, files);
  await stack.publish(task);
}

test("the first-push commands of the home page, and of an empty repository's page, hand work in", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom({ dueAt: minutesFromNow(60) });
  const project = await course.task({ mode: "group" });
  await course.group("red", [ann]);
  async function handIn(student, path) {
    const [start, send] = copiedFrom(await (await signedIn(stack, student)).open(path), /^git (clone|add)/);
    await computer(stack, student).must(`${start}\necho mine >main.c\n${send}`);
  }
  await handIn(ann, `/${project.path}.git`);
  await handIn(ann, "/");
  await publish(teacher, task, { "main.c": "" });
  await handIn(bob, "/");
  for (const [where, owner, student] of [
    [project, "red", ann],
    [task, ann.login, ann],
    [task, bob.login, bob],
  ]) {
    assert.equal((await stack.submission(where, owner)).commit, await student.via("https").head(where.path));
  }
});

test("each clone URL of the pages and the API reaches the repository that it stands beside", async () => {
  const { ann, teacher, task } = await stack.classroom();
  const commit = await ann.via("https").push(task.path);
  const { items } = (await stack.api("GET", "/user/repos", undefined, ann.token)).body;
  const urlsOn = async (person, path) => copiedFrom(await (await signedIn(stack, person)).open(path), /^(https|ssh):/);
  for (const [person, urls] of [
    [ann, await urlsOn(ann, "/")],
    [ann, await urlsOn(ann, `/${task.path}.git`)],
    [ann, Object.values(items.find(({ path }) => path === task.path).urls)],
    [teacher, await urlsOn(teacher, `/${task.path}/${ann.login}.git`)],
  ]) {
    const heads = await computer(stack, person).output(urls.map((url) => `git ls-remote ${url} HEAD`).join("\n"));
    assert.equal(heads, `${commit}\tHEAD\n${commit}\tHEAD`);
  }
});

test("a student makes a key as the account page says, and then follows what each SSH command prints", async () => {
  const { ann, task } = await stack.classroom();
  const commit = await ann.via("https").push(task.path);
  const own = computer(stack, { login: ann.login });
  const browser = await signedIn(stack, ann);
  const account = await browser.open("/-/account");
  const [makeKey, showKey] = copiedFrom(account, /^ssh-keygen/)[0].split("\n");
  await own.must(makeKey, { input: "\n\n\n" });
  assert.equal((await browser.submit(account, "/add-key", { key: await own.output(showKey) })).status, 200);

  const [ssh] = copiedFrom(account, /^ssh ssh:/);
  const greeting = await own.output(ssh);
  assert.match(greeting, new RegExp(`^Hello ${ann.login}\\.`));
  assert.equal(await own.output(`${restOfLine(greeting, "git clone")}; git -C ${task.name} rev-parse HEAD`), commit);

  const said = {};
  for (const [, word, rest] of (await own.output(`${ssh} help`)).matchAll(/^ {2}(\w+)((?: [A-Z]+)*)/gm))
    said[word] = await own.must(`${ssh} ${word}${rest.replace("REPO", task.path).replace("FILE", "logo.png")}`);
  const offered = /you can run: (.*)\./.exec((await own.paste(`${ssh} ls`)).stderr)[1];
  assert.deepEqual(offered.split(", "), Object.keys(said));
  assert.ok(said.status.stdout.includes(commit.slice(0, 7)));
  const [, login, site] = /password of (\S+) at (\S+)/.exec(said.token.stderr);
  const lab = computer(stack, { login, password: said.token.stdout.trim() });
  assert.equal(await lab.output(`git ls-remote ${site}/${task.path}.git HEAD`), `${commit}\tHEAD`);

  const stranger = visitor(stack);
  const link = await own.output(copiedFrom(await stranger.open("/-/sign-in"), /^ssh /)[0]);
  assert.match(await own.output(`curl -sf --cacert ${stack.caFile} '${link}'`), /<form/);
  await stranger.useLink(link);
  assert.equal(await stranger.login(), ann.login);
});

test("a token from the account page works at git's prompt, with the user name shown beside it", async () => {
  const { ann, task } = await stack.classroom();
  const commit = await ann.via("https").push(task.path);
  const browser = await signedIn(stack, ann);
  const page = await browser.submit(await browser.open("/-/account"), "/make-token", { purpose: "lab", name: "" });
  const lab = computer(stack, { login: /user name is (\w+)/.exec(page.text)[1], token: copiedFrom(page, /^cgt_/)[0] });
  assert.equal(await lab.output(`git ls-remote ${stack.https}/${task.path}.git HEAD`), `${commit}\tHEAD`);
});

onBothTransports("the command in each notice of a starter update merges it", async (transport) => {
  const { ann, teacher, task } = await stack.classroom();
  const browser = await signedIn(stack, ann);
  const own = computer(stack, ann);
  const [url] = copiedFrom(await browser.open("/"), new RegExp(`^${transport}:`));
  const inClone = { folder: "work" };
  const push = "echo more >>mine.c; git add -A; git commit -qm Work; git push origin HEAD";
  await own.must(`${AUTHOR}; git clone ${url} work`);
  await own.must(push, inClone);

  // The first update shares no history with the student's work, and the second does.
  for (const version of ["one", "two"]) {
    await publish(teacher, task, { "given.h": version });
    const command = restOfLine((await own.must(push, inClone)).stderr, "git pull");
    const elsewhere = [
      copiedFrom(await browser.open("/"), /^git pull/)[0],
      restOfLine(await own.output(`ssh ${stack.ssh} status`), "git pull"),
    ];
    assert.deepEqual(elsewhere, [command, command]);
    await own.must(command, inClone);
    assert.equal(own.read("work/given.h"), version);
    assert.doesNotMatch((await own.must(push, inClone)).stderr, /starter update/);
  }
});

test("every link that a student or an instructor can reach from the home page opens", async () => {
  const { ann, teacher, course, task } = await stack.classroom({ dueAt: minutesFromNow(-5) });
  await course.task({ mode: "group" });
  await course.task({ mode: "shared" });
  await course.group("red", [ann]);
  await publish(teacher, task, { "README.md": "[The code](<src/a b.c>)", "src/a b.c": "int main;\n" });
  await ann.via("https").push(task.path, { "src/a b.c": "int main();\n" });

  for (const person of [ann, teacher]) {
    const browser = await signedIn(stack, person);
    // One link of each form is enough: the others differ only in the commit or the file that they name.
    const links = new Map([["", "/git/"]]);
    for (const link of links.values()) {
      assert.match(link, /^\/git\//);
      const page = await browser.get(link);
      assert.equal(page.status, 200, `${link}: ${page.text}`);
      if (!page.headers.get("content-type").startsWith("text/html")) continue;
      for (const [, html] of page.html.matchAll(/ (?:href|src)="(?!data:)([^"#]+)/g)) {
        const form = html.replace(/\b(ref|path)=[^&]*/g, "$1").replace(/^[^?]*\.git\?/, "REPO?");
        if (!links.has(form)) links.set(form, unescaped(html));
      }
    }
    assert.ok(links.size > 20, `only ${links.size} links`);
  }
});

test("the API's errors lead to its description, and that leads back to the API", async () => {
  const own = computer(stack);
  const curl = async (url) =>
    JSON.parse(
      await own.output(`curl -sf --cacert ${stack.caFile} -H 'Authorization: Bearer ${stack.adminToken}' ${url}`),
    );
  for (const path of ["/no-such-route", "/users?limit=many"]) {
    const { servers } = await curl(/See (\S+)/.exec((await stack.api("GET", path)).body.detail)[1]);
    assert.equal((await curl(`${servers[0].url}/user`)).admin, true);
  }
});
