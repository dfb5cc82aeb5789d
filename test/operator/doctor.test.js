// Each test breaks one thing in a local stack, and asks the doctor. install.test.js has the faults of real accounts.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { socketPaths } from "@coursegit/core/settings";
import { accepts } from "@coursegit/gate/process/sockets";
import { openServices } from "@coursegit/gate/services";
import { examine } from "@coursegit/operator/doctor/examine";
import { refused, succeeded, until } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack({ maxPushBytes: 50_000_000 });
const { username } = userInfo();
const inSite = (name) => join(stack.settings.siteDir, name);
await stack.sql("SET GLOBAL time_zone = '+00:00'");

async function ask(check, settings = {}) {
  const services = openServices({ ...stack.settings, ...settings }, console);
  const [result] = await examine(services, { only: [check] }).finally(() => services.close());
  for (const { mend } of result.findings) assert.match(mend, /\w.*\.$/);
  return result.findings;
}

const findings = async (check, settings) =>
  (await ask(check, settings)).map(({ level, problem }) => `${level}: ${problem}`).join("\n");
const remedies = async (check) => (await ask(check)).map(({ mend }) => mend).join("\n");

/** Replaces text in a rendered file for the length of one test. */
function edit(t, name, from, to) {
  const before = readFileSync(inSite(name), "utf8");
  assert.notEqual(before.replace(from, to), before);
  writeFileSync(
    inSite(name),
    before.replace(from, () => to),
  );
  t.after(() => writeFileSync(inSite(name), before));
}

function takeAway(t, path) {
  renameSync(path, `${path}.away`);
  t.after(() => renameSync(`${path}.away`, path));
}

function chmod(t, path, mode) {
  const before = statSync(path).mode;
  chmodSync(path, mode);
  t.after(() => chmodSync(path, before));
}

const { ann, teacher, task } = await stack.classroom();
await teacher.via("https").push(task.path);
await stack.publish(task);
await ann.via("https").push(task.path);
await stack.repo();

test("a sound stack has no faults, though one of its rows has no folder yet", async () => {
  const { faults, checks } = JSON.parse(succeeded(await stack.cli(["doctor", "--json"])).stdout);
  assert.equal(faults, 0);
  assert.deepEqual(
    checks.filter(({ check, findings }) => check !== "disk" && findings.length > 0),
    [],
  );
});

test("a warning fails only with --strict, a fault always, and an unknown check is a usage error", async (t) => {
  edit(t, "gitconfig", "autogc = false", "autogc = true");
  const args = ["doctor", "--only", "files", "git"];
  assert.match(succeeded(await stack.cli(args)).stdout, /^warning +files: .*gitconfig\.\n +Start the local stack/);
  assert.equal((await stack.cli([...args, "--strict"])).status, 1);
  takeAway(t, inSite("hooks/pre-receive"));
  const { status, stdout } = await stack.cli(args);
  assert.equal(status, 1);
  assert.match(stdout, /files: .* lacks hooks\/pre-receive.*git: Git cannot run .*2 faults, 1 warning\.\n$/s);
  assert.equal(refused(await stack.cli(["doctor", "--only", "ngnix"]), /There is no check ngnix/).status, 2);
});

const LOCATIONS = "nginx-locations.conf";
const ISOLATION = "nginx-isolation.conf";
const EDITS = [
  ["nginx", LOCATIONS, "client_max_body_size 0;", "", /large push that is not chunked gets a 500/],
  ["nginx", LOCATIONS, 'proxy_set_header Content-Length "";', "", /subrequest of every POST hangs/],
  ["nginx", LOCATIONS, "Uri $request_uri", "Uri $uri?$args", /does not see \?service=/],
  ["nginx", LOCATIONS, "    internal;", "", /clients can call the service's gate/],
  ["nginx", LOCATIONS, "auth_request /-/internal/auth;", "", /the service is never asked/],
  ["nginx", LOCATIONS, "error_page 401 403 = @coursegit_refusal;", "", /refusals lose their status/],
  ["nginx", LOCATIONS, "error_page 500 502 504 = @coursegit_outage;", "", /outage is not reported as one/],
  [
    "nginx",
    LOCATIONS,
    "fastcgi_buffering on;",
    "include /etc/nginx/fastcgi_params;",
    /user name and path that the client/,
  ],
  ["nginx", LOCATIONS, "fastcgi_buffering on;", "fastcgi_buffering off;", /slow clones hold all/],
  ["nginx", LOCATIONS, /fastcgi_param NO_BUFFERING.*/, "", /slow hook ends in a 504/],
  ["nginx", LOCATIONS, "fastcgi_read_timeout 600s;", "fastcgi_read_timeout 1m;", /slow push ends in a 504/],
  ["nginx", LOCATIONS, /client_max_body_size \d+;(?=\s+client_body)/, "", /pushes below maxPushBytes/],
  ["nginx", LOCATIONS, /GIT_PROJECT_ROOT .*/, "GIT_PROJECT_ROOT /srv;", /in another folder/],
  ["nginx", LOCATIONS, "proxy_set_header X-Client-Address $remote_addr;", "", /choose the address/],
  ["nginx", LOCATIONS, "location ^~ / {", "location / {", /lacks "location \^~ \/"/],
  ["nginx", LOCATIONS, "# Include", "rewrite ^/old /new; #", /^warning: .* rewrite, return or if/],
  ["nginx", LOCATIONS, "# Include", "no_such_directive; #", /nginx -T fails: .*no_such_directive/],
  ["nginx", LOCATIONS, /(?<=they know.\s+)internal;/, "", /knows a large file's hash can download it/],
  ["nginx", LOCATIONS, "^~ /-/internal/lfs/", "^~ /other/", /^warning: .* lacks the locations for Git LFS/],
  ["nginx", ISOLATION, "satisfy all;", "satisfy any;", /address rule can stand in/],
  ["nginx", ISOLATION, "auth_basic off;", "auth_basic Site;", /asked for the site's password/],
  ["nginx", ISOLATION, "proxy_cache off;", "proxy_cache $host;", /verdict is used again.*another's page/s],
  ["nginx", ISOLATION, "fastcgi_cache off;", "fastcgi_cache $host; fastcgi_cache_key a;", /another's answer/],
  ["nginx", "nginx-upstreams.conf", "fcgiwrap.sock", "other.sock", /No upstream of nginx names/],
  ["nginx", "local-nginx.conf", /include .*locations.conf";/, "", /No server block/],
  [
    "nginx",
    "local-nginx.conf",
    /(user .*)?\nworker_processes/,
    "user daemon; worker_processes",
    /workers run as daemon/,
  ],
  ["sshd", "local-sshd.conf", /^Include .*sshd.conf"/m, "", /no key is looked up/],
  ["sshd", "local-sshd.conf", "SetEnv", "NoSuchKeyword", /sshd -T fails: .*NoSuchKeyword/],
  ["sshd", "local-sshd.conf", /AllowUsers .*/, "AllowUsers professor", /AllowUsers or DenyUsers keeps/],
  ["sshd", "local-sshd.conf", /AllowUsers .*/, "DenyGroups *", /AllowGroups or DenyGroups keeps/],
  ["sshd", "sshd.conf", "MaxStartups 1000", "", /dropped when a class clones/],
  ["sshd", "sshd.conf", /^Match User .*/m, "", /applies to other accounts too/],
  ["sshd", "sshd.conf", /\/bin\/sh ".*"/, inSite("launcher"), /refuses every key, because others than root can change/],
  ["sshd", "sshd.conf", /CommandUser .*/, "CommandUser nobody", /the look-up fails/],
  ["sshd", "sshd.conf", "AuthorizedKeysFile none", "", /a key in that file gets a shell/],
  ["sshd", "sshd.conf", "TrustedUserCAKeys none", "TrustedUserCAKeys /ca.pub", /a certificate gets a shell/],
  ["sshd", "sshd.conf", "AuthenticationMethods publickey", "", /a password may get a shell/],
  ["sshd", "sshd.conf", "ForceCommand none", "ForceCommand internal-sftp", /own command is not run/],
  ["sshd", "sshd.conf", "ChrootDirectory none", "ChrootDirectory /srv", /out of reach/],
  ["sshd", "sshd.conf", "AcceptEnv GIT_PROTOCOL", "", /protocol v0/],
  ["launcher", "launcher", `'${process.execPath}'`, "'node'", /cannot run node, which SSH needs/],
  ["git", "gitconfig", "fsync = all", "", /core.fsync is not all/],
  ["git", "gitconfig", /hooksPath.*/, "", /neither judged nor recorded/],
  ["git", "gitconfig", "fsckObjects = true", "", /malformed objects get in/],
];

for (const [check, file, from, to, finding] of EDITS) {
  test(`${check}: ${finding.source}`, async (t) => {
    edit(t, file, from, to);
    assert.match(await findings(check), finding);
  });
}

test("files: a setting was changed, and not rendered", async () => {
  assert.match(await findings("files", { maxPushBytes: 7 }), /^warning: .*git.json, gitconfig, nginx-locations.conf/);
});

test("git: a hook is not executable", async (t) => {
  chmod(t, inSite("hooks/post-receive"), 0o644);
  assert.match(await findings("git"), /^fault: Git cannot run .*post-receive/);
});

test("accounts, permissions and owners: an account or a folder is missing, or the wrong one", async (t) => {
  const settings = { accounts: { keys: "no-such-account", nginx: username } };
  assert.match(await findings("accounts", settings), /^fault: There is no account no-such-account/);
  assert.match(await findings("owners", { sshUrl: "ssh://daemon@127.0.0.1" }), /^fault: These are not daemon's/);
  takeAway(t, stack.repoRoot);
  assert.match(await findings("permissions"), /^fault: \S+repos is missing\.$/);
});

test("fcgiwrap and http: it is stopped, has too few workers, or runs as Debian starts it", async () => {
  assert.match(await findings("fcgiwrap", { gitWorkers: 99 }), /^warning: fcgiwrap has 16 workers/);
  const socket = socketPaths(stack.settings).fcgiwrap;
  await stack.without("fcgiwrap", async () => {
    await until("its last worker to end", async () => !(await accepts(socket)));
    assert.match(await findings("fcgiwrap"), /^fault: No fcgiwrap listens/);
    assert.match(await findings("http"), /^fault: .* answers 503: .*fcgiwrap/);
    rmSync(socket);
    const stock = spawn("/usr/sbin/fcgiwrap", ["-s", `unix:${socket}`], { env: { GIT_DIR: "/srv" }, stdio: "ignore" });
    await until("fcgiwrap", () => accepts(socket));
    const found = await findings("fcgiwrap").finally(() => stock.kill("SIGKILL"));
    assert.match(found, /has one worker.*has no -p.*passes GIT_DIR on/s);
    await until("it to end", async () => !(await accepts(socket)));
  });
});

test("http: nginx is down, or asks for no password at a push", async (t) => {
  edit(t, LOCATIONS, /if \(\$coursegit_status = 401\).*/, "");
  await stack.without("nginx", async () => assert.match(await findings("http"), /^fault: .* does not answer/));
  assert.match(await findings("http"), /^fault: A push without credentials gets 403/);
});

test("migrations: one is pending", async (t) => {
  const shift = (by) =>
    stack.sql("UPDATE schema_migrations SET created_at = created_at + ? ORDER BY id DESC LIMIT 1", [by]);
  await shift(-1);
  t.after(() => shift(1));
  assert.equal(await findings("migrations"), "fault: The database is 1 migration behind.");
});

test("a database that cannot be reached is a fault of each check that needs it", async () => {
  const database = { ...stack.settings.database, password: "wrong" };
  assert.match(await findings("grants", { database }), /^fault: This could not be checked: Access denied/);
});

test("columns: a collation, a JSON column or an engine is not the schema's", async () => {
  await stack.sql(`ALTER TABLE password_failures MODIFY account varchar(64) COLLATE utf8mb4_general_ci NOT NULL, ENGINE = MyISAM;
    ALTER TABLE ref_rules MODIFY pattern json NOT NULL`);
  const found = await findings("columns");
  assert.match(found, /password_failures.account is varchar\(64\) .* utf8mb4_general_ci/);
  assert.match(found, /ref_rules.pattern is (longtext|json)/);
  assert.match(found, /no transactions: password_failures/);

  // These remedies are statements with gaps, which the findings fill.
  for (const { problem, mend } of await ask("columns")) {
    const [, type, modify] = /Make it (.*) again with (ALTER TABLE \w+ MODIFY)/.exec(mend) ?? [];
    if (modify) await stack.sql(`${modify} ${/\.(\w+)/.exec(problem)[1]} ${type} NOT NULL`);
    else await stack.sql(/ALTER.*InnoDB/.exec(mend)[0].replace("…", /: (\w+)/.exec(problem)[1]));
  }
  assert.equal(await findings("columns"), "");
});

test("sync and clock: commits are not synced, the clock is off, and the zone is not UTC", async (t) => {
  const set = (values) => stack.sql(`SET GLOBAL ${values.join(", GLOBAL ")}`);
  t.after(() => set(["innodb_flush_log_at_trx_commit = 1", "init_connect = ''"]));
  await set(["innodb_flush_log_at_trx_commit = 2", "time_zone = '+05:45'"]);
  assert.match(await findings("sync"), /^fault: The database does not sync each commit/);
  assert.match(await findings("clock"), /^warning: .* 345 minutes from UTC/);
  await set([/^Set (\w+ = 1) /.exec(await remedies("sync"))[1], /time_zone = '.*?'/.exec(await remedies("clock"))[0]]);
  assert.equal((await findings("sync")) + (await findings("clock")), "");
  for (const sign of ["+", "-"]) {
    await set([`init_connect = 'SET timestamp = UNIX_TIMESTAMP() ${sign} 3600'`]);
    assert.match(await findings("clock"), /^fault: .* are 3\d\d\d s apart/);
  }
});

test("disk: less is free than one push may bring", async () => {
  assert.match(await findings("disk", { maxPushBytes: 1e15 }), /^fault: .* less than one push may bring/);
});

test("folders: one is lost, half there, or has no row, or a starter store is gone", async (t) => {
  const { id, dir } = await stack.repoOf(task, ann);
  await t.test("half there", async (inner) => {
    takeAway(inner, join(dir, "HEAD"));
    assert.equal(await findings("folders"), `fault: These folders lack HEAD, objects or refs: ${id}.`);
  });
  takeAway(t, dir);
  takeAway(t, join(stack.repoRoot, `.starters/${task.id}.git`));
  mkdirSync(join(stack.repoRoot, "stray\x1b.git"));
  const found = await findings("folders");
  assert.match(found, new RegExp(`^fault: These repositories have pushes, and no folder: ${id}\\.$`, "m"));
  assert.match(found, /^warning: These folders have no row .*: stray\?\.git\.$/m);
  assert.match(found, /^fault: Published starter code is missing/m);
});

test("rows: a bad value is found on any page of a table, and is not shown", async () => {
  await stack.sql("INSERT INTO users (login) VALUES ?", [Array.from({ length: 4500 }, (_, n) => [`many${n}`])]);
  const courseId = await stack.insert("courses", { name: "api", timezone: "Europe/Berlim" });
  const ids = {
    "users.login": await stack.insert("users", { login: "ann smith" }),
    "ssh_keys.public_key": await stack.insert("ssh_keys", {
      userId: ann.id,
      publicKey: "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5 PRIVATE",
    }),
    "repos.id": "../up",
    "repos.path": "../up",
    "courses.name": courseId,
    "courses.timezone": courseId,
    "tasks.name": await stack.insert("tasks", { courseId, name: "task 1" }),
    "course_groups.name": await stack.insert("course_groups", { courseId, name: "_source" }),
    "delegations.prefix": await stack.insert("delegations", { name: "all", userId: ann.id, prefix: "*" }),
  };
  await stack.insert("repos", { id: "../up", path: "tools/grader.git" });
  const aimless = await stack.insert("aliases", { path: "old" });
  await stack.insert("aliases", { path: "*/*/old", userId: ann.id });
  const found = await findings("rows");
  assert.match(found, RegExp(`aliases are not valid.*: id ${aimless}\\.$`, "m"));
  const named = [...found.matchAll(/^warning: (\S+) is not valid.*: id (.*)\.$/gm)].map(([, column, id]) => [
    column,
    id,
  ]);
  assert.deepEqual(
    named,
    Object.entries(ids).map(([column, id]) => [column, String(id)]),
  );
  assert.doesNotMatch(found, /PRIVATE/);
});
