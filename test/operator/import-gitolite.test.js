import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { openServices } from "@coursegit/gate/services";
import { importGitolite } from "@coursegit/operator/import-gitolite/import";
import { describeGap } from "@coursegit/operator/import-gitolite/report";
import { importRepos } from "@coursegit/operator/import-repos";
import { explain } from "@coursegit/portal/explain/explain";
import { computer } from "../printed/computer.js";
import { examples, restOfLine } from "../printed/excerpts.js";
import { setUpGitolite } from "../support/gitolite.js";
import { writeKeyPair } from "../support/key-files.js";
import { refused, run, succeeded } from "../support/processes.js";
import { unique } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { KEY_FILES, REFS, randomConf, VARIED } from "./gitolite-site.js";

const stack = await useStack();
const services = openServices(stack.settings, console);
after(() => services.close());

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}
function newKey() {
  const keyFile = join(stack.scratch, unique("key"));
  return { keyFile, line: `${writeKeyPair(keyFile, "laptop")}\n` };
}
async function bring(checkout, options = {}) {
  const defaults = { checkout, accounts: [], sameLogins: false, dryRun: false, onRepo() {} };
  const result = await importGitolite(services, { ...defaults, ...options });
  return { ...result, listed: result.gaps.map((gap) => describeGap(gap).join("")).join("\n") };
}
const everything = () =>
  stack.sql(
    ["users", "ssh_keys", "repos", "acl", "ref_rules", "imported_repos"].map((t) => `SELECT * FROM ${t}`).join(";"),
  );
const may = async (user, path, ref = "topic") => {
  const { read, ref: changes } = await explain(services, { user, path, ref });
  const verdicts = Object.entries({ read, ...changes }).filter(([, verdict]) => verdict.kind === "allowed");
  return verdicts.map(([kind]) => kind).join(" ");
};

const gitolite = await setUpGitolite(stack.scratch);
const repositories = join(gitolite.home, "repositories");
const keys = Object.fromEntries(Object.values(KEY_FILES).flatMap((files) => files.map((file) => [file, newKey()])));
write(join(gitolite.adminDir, "keydir"), Object.fromEntries(Object.entries(keys).map(([f, { line }]) => [f, line])));
write(join(gitolite.adminDir, "conf"), VARIED);
succeeded(await gitolite.command(["compile"]));

/** Gitolite's answers, as a set of "repo user kind ref" for all that it allows. */
async function allowedByGitolite(repos) {
  const input = repos.flatMap((repo) => Object.keys(KEY_FILES).map((user) => `${repo} ${user}\n`)).join("");
  const allowed = new Set();
  const ask = async (kind, letter, ref) => {
    const { stdout } = succeeded(await gitolite.command(["access", "%", "%", letter, ref], { input }));
    const answers = stdout.trimEnd().split("\n");
    assert.equal(answers.length, repos.length * Object.keys(KEY_FILES).length);
    for (const [repo, user, answer] of answers.map((line) => line.split("\t"))) {
      // Gitolite asks about a ref only after it has let the push begin.
      const began = ref === "any" || allowed.has(`${repo} ${user} write any`);
      if (began && !answer.includes("DENIED")) allowed.add(`${repo} ${user} ${kind} ${ref}`);
    }
  };
  await ask("read", "R", "any");
  await ask("write", "W", "any");
  const letters = Object.entries({ create: "C", update: "W", rewind: "+", delete: "D" });
  for (const ref of REFS) await Promise.all(letters.map(([kind, letter]) => ask(kind, letter, ref)));
  return allowed;
}

/** A denial with USER is listed for the dot in dee's name, but that changes the answer for none of REFS. */
const reposListed = (gaps) =>
  [...new Set(gaps.filter(({ why }) => !why.startsWith("USER")).flatMap((gap) => [...gap.repos]))].sort();

/** Returns the repositories in which someone may do less than in gitolite. */
async function compare(repos, gaps) {
  const theirs = await allowedByGitolite(repos);
  const listed = new Set(reposListed(gaps));
  const [wrong, less] = [[], new Set()];
  for (const path of repos) {
    for (const name of Object.keys(KEY_FILES)) {
      const user = name.toLowerCase().replace("@", "_");
      for (const { read, write, ref } of await Promise.all(REFS.map((ref) => explain(services, { user, path, ref })))) {
        const { name: refName, ...changes } = ref;
        for (const [kind, verdict] of Object.entries({ read, write, ...changes })) {
          const question = `${path} ${name} ${kind} ${kind in changes ? refName : "any"}`;
          const ours = verdict.kind === "allowed";
          // Git refuses this on gitolite too, before gitolite is asked.
          if (ours === theirs.has(question) || /is the default branch/.test(verdict.why)) continue;
          if (ours || !listed.has(path)) wrong.push(`${ours ? "more" : "less"}: ${question}`);
          less.add(path);
        }
      }
    }
  }
  assert.deepEqual(wrong, []);
  assert.ok(theirs.size > repos.length * 10);
  return [...less];
}
const reposOfGitolite = async () =>
  succeeded(await gitolite.command(["list-phy-repos"]))
    .stdout.trim()
    .split("\n");

test("the guide moves a site over, and people go on with their keys", async () => {
  const work = await stack.client("ssh", keys["bob.pub"]).init("unused");
  const commit = await work.commit({ "grade.sh": "true\n" });
  // Fetching runs none of gitolite's hooks.
  const fill = (repo) => work.must("-C", gitolite.dir(repo), "fetch", work.dir, "HEAD:refs/heads/main");
  await fill("tools/Grader");
  for (const part of ["conf", "keydir"])
    cpSync(join(gitolite.adminDir, part), join(work.dir, part), { recursive: true });
  await work.must("add", ".");
  await work.must("commit", "-m", "Configure");
  await work.must("-C", gitolite.dir("gitolite-admin"), "fetch", work.dir, "+HEAD:refs/heads/moved");
  await work.must("-C", gitolite.dir("gitolite-admin"), "symbolic-ref", "HEAD", "refs/heads/moved");
  for (const [repo, creator] of [
    ["notes/eve/maths", "eve"],
    ["notes/ann/forged", "bob"],
  ]) {
    cpSync(gitolite.dir("secret"), gitolite.dir(repo), { recursive: true, verbatimSymlinks: true });
    rmSync(join(gitolite.dir(repo), "gl-conf"));
    write(gitolite.dir(repo), { "gl-creator": creator, "gl-perms": "WRITERS @early\nREADERS = bob\n" });
  }

  const server = computer(stack, {}, { COURSEGIT_SETTINGS: stack.settingsFile });
  const paste = (script) => server.paste(script, { cwd: gitolite.home });
  const before = await everything();
  const tried = await paste(examples(stack, "docs/operators/from-gitolite.md", "Try it")[0]);
  assert.equal(tried.status, 1, tried.stderr);
  assert.deepEqual(await everything(), before);
  for (const line of [
    /^would add user dee_uni.example: gitolite's dee@uni.example$/m,
    /^conf\/gitolite.conf:37: - r1.0 = bob\n {2}why: no glob .*\n {2}instead: it denies refs\/heads\/r1\*0\*.*\n {2}in: lossy\/refex$/m,
    /subconf "lab.conf"\n.*\n.*delegation/,
    /C = @all\n.*\n.*delegation/,
    /R = daemon\n.*\n.*--public/,
    /VREF\/lock = @all\n.*\n.*file locks/,
    /mirror.copies = backup\n.*\n.*mirror/,
    /@ldap\n.*\n.*denies everyone/,
  ])
    assert.match(tried.stdout, line);

  assert.doesNotMatch(tried.stdout, /own\/USER/);

  rmSync(join(gitolite.home, "gitolite-admin"), { recursive: true });
  const bare = refused(await paste("coursegit import repositories/gitolite-admin.git"), /reads a checkout/);
  assert.equal((await paste(restOfLine(bare.stderr, "git clone"))).stdout, tried.stdout);

  const [importing, explaining] = examples(stack, "docs/operators/from-gitolite.md", "Move")[0].split("\n");
  const moved = await paste(importing);
  const changesIn = ({ stdout }) => stdout.replace(/^would /gm, "").match(/^(add|import) .*/gm);
  assert.deepEqual(changesIn(moved), changesIn(tried));
  assert.match(succeeded(await paste(explaining)).stdout, /allowed/);
  const audited = await stack.sql("SELECT 1 FROM audit_log WHERE action IN ('add user', 'add key', 'import access')");
  assert.equal(audited.length, changesIn(moved).length);

  const clone = await stack.client("ssh", keys["students/eve.pub"]).clone("tools/Grader");
  assert.equal(await clone.must("rev-parse", "HEAD"), commit);
  await clone.commit();
  refused(await clone.push("HEAD:main"), /You may not update refs\/heads\/main/);
  succeeded(await clone.push("HEAD:refs/heads/own/eve/idea"));
  refused(await stack.client("ssh", keys["dee@uni.example@home.pub"]).lsRemote("secret"), /no repository secret/);

  const admin = computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: stack.adminToken });
  const delegating = /C = @all\n.*\n.*(coursegit delegations add .*)/.exec(moved.stdout)[1];
  const { name, user, prefix } = JSON.parse(await admin.output(`${delegating} --json`));
  assert.match(prefix, new RegExp(`^notes/${user}/?$`));
  await stack.api("DELETE", `/delegations/${name}`);

  // Both sides are pushed to, and gitolite's configuration gets a commit.
  const [ours, theirs] = await Promise.all(
    [1, 2].map(() => stack.client("ssh", keys["bob.pub"]).clone("tools/Grader")),
  );
  await ours.commit({ "here.txt": "new" });
  succeeded(await ours.push("HEAD:main"));
  await theirs.commit({ "there.txt": "new" });
  await work.must("-C", gitolite.dir("tools/Grader"), "fetch", theirs.dir, "HEAD:refs/heads/main");
  await work.commit();
  await work.must("-C", gitolite.dir("gitolite-admin"), "fetch", work.dir, "HEAD:refs/heads/moved");
  const again = (await paste(importing)).stdout;
  assert.match(again, /^gitolite-admin.git: already there/m);
  assert.match(again, /^tools\/Grader.git: skipped: .*refs\/heads\/main.*without --force. Its access still follows/m);
  await ours.must("pull", "--no-rebase", "--no-edit", gitolite.dir("tools/Grader"), "main");
  succeeded(await ours.push("HEAD:main"));
  assert.match((await paste(importing)).stdout, / 0 skipped\./);
});

test("explain agrees with gitolite access, except where a rule was listed, and never allows more", async () => {
  const { changes, gaps } = await bring(gitolite.adminDir);
  assert.deepEqual(changes, []);
  const lossy = ["lossy/files", "lossy/merges", "lossy/refex"];
  assert.deepEqual(reposListed(gaps), lossy);
  assert.deepEqual((await compare(await reposOfGitolite(), gaps)).sort(), lossy);
  // `gitolite access` knows nothing of what a push contains.
  assert.equal(await may("ann", "lossy/files"), "read create update rewind delete");
  assert.equal(await may("bob", "lossy/files"), "read");
  assert.equal(await may("bob", "lossy/merges"), "read create delete");
});

test("they still agree after the configuration is replaced by random ones", async () => {
  const seeds = (process.env.GITOLITE_SEEDS ?? "1 2 3").split(" ").map(Number);
  await gitolite.configure(seeds.map(randomConf).join(""));
  const { gaps } = await bring(gitolite.adminDir);
  const repos = (await reposOfGitolite()).filter((repo) => /^(random|secret|notes\/eve)/.test(repo));
  await compare(repos, gaps);
  assert.deepEqual(await stack.sql("SELECT 1 FROM acl JOIN repos ON id = repo_id WHERE path NOT LIKE 'random%'"), []);
});

function checkoutWith(conf, keyFiles) {
  const folder = mkdtempSync(join(stack.scratch, "admin-"));
  write(folder, { "conf/gitolite.conf": conf });
  write(join(folder, "keydir"), keyFiles);
  return folder;
}

test("clashes of names and keys give nobody more, and a later import takes away only what it gave", async () => {
  const [local, other] = [await stack.user("local"), await stack.user("other")];
  const course = await stack.course();
  await stack.api("PUT", "/repos/ours", { path: "ours" });
  const [twice, fay] = [newKey(), newKey()];
  const checkout = checkoutWith(`repo Twin ours ${course.name}/x\n  RW+ = @all ghost\nrepo twin\n  R = gus\n`, {
    "fay.pub": fay.line,
    "Fay.pub": newKey().line,
    "x.git.pub": newKey().line,
    [`${local.login}.pub`]: newKey().line,
    "gus@taken.pub": other.publicKey,
    "gus@twice.pub": twice.line,
    "hal@twice.pub": twice.line,
    "hal@blank.pub": `${newKey().line}\n`,
    "hal@bom.pub": `\ufeff${newKey().line}`,
    "hal@wide.pub": Buffer.from(newKey().line, "utf16le"),
    "hal@options.pub": `from="10.0.0.1" ${newKey().line}`,
    "hal@comment.pub": `#${newKey().line}`,
    "hal@crlf.pub": newKey().line.replace("\n", "\r\n"),
  });
  write(checkout, { ".gitolite.rc": "# GROUPLIST_PGM\nREPO_ALIASES => { old => 'new' },\n" });
  const { listed } = await bring(checkout);
  for (const line of [
    /Fay.pub.*the login fay is for gitolite's fay.*no account/,
    /x.git.pub.*no login here/,
    /local\d+.pub.*someone here already has the login/,
    /gus@taken.pub.*the account other\d+ has this key/,
    /gus@twice.pub {2}why: several users/,
    /hal@blank.pub.*more than one line/,
    /hal@bom.pub.*byte order mark/,
    /hal@wide.pub.*UTF-16/,
    /hal@options.pub.*Options/,
    /hal@comment.pub.*sshd refuses/,
    /no key for ghost/,
    /Twin.git has the path twin/,
    /a repository ours that is not known/,
    /lies in the course/,
    /^.gitolite.rc:2.*alias/m,
  ])
    assert.match(listed, line);
  const keysOf = async (login) => (await stack.api("GET", `/users/${login}/keys`)).body.items.length;
  assert.deepEqual(await Promise.all(["fay", "gus", "hal", local.login, "ann"].map(keysOf)), [1, 0, 1, 1, 0]);
  assert.deepEqual([await may(local.login, "twin"), await may("fay", "ours")], ["", ""]);

  // The folder comes second, and holds the twin that has no rules here as well.
  const folder = mkdtempSync(join(stack.scratch, "old-"));
  for (const name of ["TWIN", "Twin"]) succeeded(await run("git", ["init", "--bare", join(folder, `${name}.git`)]));
  const outcomes = [];
  for await (const { outcome } of importRepos(services, folder, false)) outcomes.push(outcome);
  assert.deepEqual(outcomes, ["skipped", "imported"]);

  await assert.rejects(bring(checkout, { accounts: ["Fay=fay"] }), /would share the account fay/);
  await bring(checkout, { accounts: ["Fay=fay2"], sameLogins: true });
  for (const login of ["fay2", local.login]) assert.match(await may(login, "twin"), /delete/);

  const [{ id }] = await stack.sql("SELECT id FROM repos WHERE path = 'twin'");
  await stack.sql("INSERT INTO acl VALUES (?, ?, 'read')", [other.id, id]);
  const refs = [
    { effect: "allow", pattern: "*" },
    { effect: "deny", pattern: "frozen" },
  ];
  assert.equal((await stack.api("PUT", `/repos/${id}/rules`, { refs })).status, 200);
  for (const name of ["fay", local.login]) rmSync(join(checkout, `keydir/${name}.pub`));
  write(checkout, { "conf/gitolite.conf": "repo Twin\r\n  RW = @all\r\n", "keydir/gus.pub": fay.line });
  assert.match((await bring(checkout)).listed, /"allow \*" was set here.*removed/);
  assert.deepEqual(await Promise.all(["fay", "gus", local.login].map(keysOf)), [0, 1, 1]);
  assert.deepEqual(
    await Promise.all(
      [["fay"], [other.login], ["fay2"], ["fay2", "frozen"]].map(([who, ref]) => may(who, "twin", ref)),
    ),
    ["", "read", "read create update", "read"],
  );
  assert.deepEqual((await bring(checkout)).changes, []);

  write(checkout, { "keydir/fay.pub": newKey().line });
  assert.match((await bring(checkout)).listed, /fay.pub.*someone here already has the login fay/);
  // A repository that has moved here is not imported a second time.
  assert.equal((await stack.api("PUT", `/repos/${id}`, { path: "twin2" })).status, 200);
  rmSync(join(folder, "TWIN.git"), { recursive: true });
  await bring(checkout, { repositories: folder, onRepo: ({ outcome }) => outcomes.push(outcome) });
  assert.deepEqual(outcomes.slice(2), ["present"]);
});

test("a denial with USER names the user whose dot makes it wider", async () => {
  const conf = "repo dotted\n  - old/USER/ = @all\n  RW+ personal/USER/ = @all\n";
  const { listed } = await bring(checkoutWith(conf, { "jo.lee.pub": newKey().line }), { dryRun: true });
  assert.match(listed, /old\/USER.*for jo\.lee, it denies refs\/heads\/old\/jo\*lee\/\*/);
  assert.doesNotMatch(listed, /personal/);
});

test("a configuration that could be misread changes nothing, and the message names the place", async () => {
  const before = await everything();
  const good = "repo fresh\n  RW+ = ivy\n";
  for (const [conf, message] of [
    [`${good}  - master ivy\n`, /gitolite.conf:3: "- master ivy" is no group/],
    [`${good}include "gone.conf"\n`, /:3: .* is missing/],
    [`${good}include "../../outside.conf"\n`, /leads out of the checkout/],
    ["# repo fresh\n", /has no repo line/],
    [`${good}@a = @b\n`, /before it is defined/],
    [`${good}repo a(\n`, /pattern a\(/],
    [`${good}  - =\u00a0ivy\n`, /U\+00A0/],
    [`\ufeff${good}`, /byte order mark/],
    [Buffer.from(good, "utf16le"), /UTF-16/],
    [good.replaceAll("\n", "\r"), /CR alone/],
  ]) {
    write(stack.scratch, { "outside.conf": "" });
    await assert.rejects(bring(checkoutWith(conf, { "ivy.pub": keys["bob.pub"].line }), { repositories }), message);
  }
  assert.deepEqual(await everything(), before);
});

test("2,000 users fit into a few ref rules, and those who do not fit get less", async () => {
  const names = Array.from({ length: 2000 }, (_, number) => `s${number}`);
  const blob = Buffer.from(newKey().line.split(" ")[1], "base64");
  const keyOf = (number) => {
    blob.writeUInt32BE(number, blob.length - 4);
    return `ssh-ed25519 ${blob.toString("base64")}\n`;
  };
  const checkout = checkoutWith(
    `@class = ${names.slice(1).join(" ")}\nrepo big\n RW+ = s0\n - master = @class\n RW+ own/USER/ = @class\n RW = @class\n`,
    Object.fromEntries(names.map((name, number) => [`${name}.pub`, keyOf(number)])),
  );
  const conf = join(checkout, "conf/gitolite.conf");
  appendFileSync(conf, `repo crowded\n - master = ${names.slice(0, 300).join(" ")}\n RW+ = @all\n`);
  const { listed } = await bring(checkout);
  assert.match(listed, /^crowded.git.*limit of 200 ref rules.*295 more may only read/m);
  assert.equal(
    (await stack.sql("SELECT 1 FROM ref_rules JOIN repos ON repos.id = repo_id WHERE path = 'big'")).length,
    5,
  );
  assert.equal(await may("s1999", "big", "own/s1999/x"), "read create update rewind delete");
  assert.equal(await may("s1999", "big", "own/s1/x"), "read create update");
  assert.equal(await may("s1999", "big", "master"), "read");
  assert.equal(await may("s7", "crowded", "master"), "read");
  assert.match(await may("s300", "crowded", "master"), /rewind/);
});
