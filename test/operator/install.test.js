// Follows docs/install.md on a machine with a web site and an sshd of its own, and then uses what it has set up.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gitClient } from "../support/git-client.js";
import { refused, succeeded, until } from "../support/processes.js";
import { guide, useMachine } from "./machine.js";
import { productionFaults } from "./production-faults.js";

const machine = await useMachine();
const { sh, attempt, dir } = machine;
const steps = guide("install.md");
const SITE = "/etc/nginx/sites-enabled/faculty.conf";
const TOKEN = "cgt_ann";

const othersLogin = () => sh("sshd -T -C user=professor,host=client,addr=127.0.0.1 | grep -v ^maxstartups");
const loginBefore = await othersLogin();

succeeded(await machine.online(steps["1. Packages"].sh));
await sh(`sed -i 's|# MORE|${steps["6. nginx"].nginx.trim()}|' ${SITE}`);
const numbered = Object.keys(steps).filter((title) => /^[2-9]\. /.test(title));
// As one session, in which the strict umask of the settings' step stays in force.
const transcript = await sh(numbered.map((title) => steps[title].sh).join(""));

await sh(`ssh-keygen -q -t ed25519 -N '' -f ann.key
  mariadb </etc/coursegit/sql/backend.sql
  mariadb -e "ALTER USER coursegit_backend@localhost IDENTIFIED BY 'backend' ACCOUNT UNLOCK"`);
const asBackend = (input) => attempt("mariadb -N -u coursegit_backend -pbackend coursegit", { input });
succeeded(
  await asBackend(`INSERT INTO users (login) VALUES ('ann');
    SET @ann = LAST_INSERT_ID();
    INSERT INTO ssh_keys (user_id, public_key) VALUES (@ann, '${readFileSync(join(dir, "ann.key.pub"), "utf8").trim()}');
    INSERT INTO tokens (user_id, hash) VALUES (@ann, SHA2('${TOKEN}', 256));
    INSERT INTO members (course_id, user_id) SELECT id, @ann FROM courses;
    INSERT INTO tasks (course_id, name) SELECT id, 'task1' FROM courses;`),
);

function ann(transport, https = "https://www.uni.example/git") {
  const where = { https, ssh: "ssh://git@www.uni.example", scratch: dir, caFile: "/etc/ssl/certs/uni.pem" };
  const credentials = { name: "ann", secret: TOKEN, keyFile: join(dir, "ann.key") };
  return gitClient({ ...where, knownHostsFile: join(dir, "known_hosts") }, transport, credentials);
}

/** Clones, pushes 2 MB that nginx must spool, and finds the commit in the record. */
async function cloneAndPush({ url, env }) {
  const script = `cd $(mktemp -d -p .); git -c init.defaultBranch=main clone -q ${url("graphics/task1")} .
    head -c 2000000 /dev/urandom >data; git add data; git commit -qm Data; git push -q origin HEAD; git rev-parse HEAD`;
  const { stdout, stderr } = succeeded(await attempt(script, { env }));
  assert.match(stderr, /Saved in graphics\/task1/);
  assert.equal((await asBackend("SELECT after_commit FROM pushes ORDER BY id DESC LIMIT 1")).stdout, stdout);
}

const curl = (path, options = "") => sh(`curl -si ${options} 'https://www.uni.example${path}'`);
const ready = (base = "https://www.uni.example/git") =>
  until("the service", async () => (await attempt(`curl -f ${base}/api/health/ready`)).status === 0);

test("the guide ends with a clean bill of health, and each of its commands is run here", async () => {
  assert.match(transcript, /^0 faults/m);
  assert.doesNotMatch(transcript, /^warning +(?!disk)/m);
  const withCommands = Object.keys(steps).filter((title) => steps[title].sh);
  assert.deepEqual(withCommands, ["1. Packages", ...numbered, "A host name of its own"]);
  assert.equal(await sh("ls /usr/local/lib/node_modules/coursegit/node_modules"), "@node-rs");
  assert.match(await curl("/git/api/metrics", '-H "Authorization: Bearer $(cat metrics-token)"'), /database_up 1/);
});

test("a student clones and pushes on both transports", async () => {
  for (const transport of ["https", "ssh"]) await cloneAndPush(ann(transport));
  assert.equal(await sh("find /var/lib/coursegit/repos ! -user git"), "");
});

test("with the service stopped, SSH works on its own grants, and HTTPS names the outage", async (t) => {
  await sh("systemctl stop coursegit");
  t.after(() => sh("systemctl start coursegit").then(() => ready()));
  await cloneAndPush(ann("ssh"));
  const { url, env } = ann("https");
  refused(await attempt(`git ls-remote ${url("graphics/task1")}`, { env }), /temporary outage/);

  // The package brought no code cache, rendering wrote one, and one from another Node does no harm.
  assert.doesNotMatch(await sh("tar tzf coursegit-*.tgz"), /\.cache/);
  await sh(`for cache in /usr/local/lib/node_modules/coursegit/dist/*.cache; do
    runuser -u coursegit-keys -- test -s $cache -a -r $cache; printf other | dd of=$cache seek=4 bs=1 conv=notrunc; done`);
  await sh(`git ls-remote --exit-code ${ann("ssh").url("graphics/task1")}`, ann("ssh"));
});

test("the existing site and the other logins are as they were, and neither gets in coursegit's way", async () => {
  assert.match(await curl("/"), /The faculty/);
  assert.match(await curl("/", "--interface 127.0.0.2"), /Sorry/);
  assert.match(await curl("/gitter/x.git/info/refs"), /^HTTP\S+ 410/);
  assert.equal(await othersLogin(), loginBefore);
  assert.equal(
    await sh(`ssh ${ann("ssh").sshOptions.join(" ")} -i professor.key professor@www.uni.example id -un`),
    "professor",
  );

  const refs = "/git/graphics/task1.git/info/refs?service=git-upload-pack";
  const allowed = await curl(refs, `-u ann:${TOKEN} --compressed --interface 127.0.0.2`);
  assert.match(allowed, /refs\/heads\/main/);
  assert.doesNotMatch(allowed, /content-encoding|max-age=86400/i);
  assert.match(await curl(refs), /^HTTP\S+ 401.*realm="coursegit".*You need to sign in/s);
  assert.match(await curl("/git/api/v1/users/ann", `-H 'Authorization: Bearer ${TOKEN}'`), /"login":"ann"/);
  assert.match(await curl("/git/api/v1/users/ann"), /^HTTP\S+ 401.*www-authenticate/is);
  assert.match(await curl("/git/api/v1/openapi.json"), /"openapi"/);
  const [, stylesheet] = /href="(\/git\/[^"]+\.css)"/.exec(await curl("/git", "--location"));
  assert.match(await curl(stylesheet), /^HTTP\S+ 200.*text\/css/s);
});

test("each account reaches its own files and sockets, and no others", async () => {
  const probes = {
    repositories: "cat /var/lib/coursegit/repos/*.git/HEAD",
    control: "nc -zU /run/coursegit/git/control.sock",
    keys: "nc -zU /run/coursegit/keys/keys.sock",
    auth: "nc -zU /run/coursegit/nginx/auth.sock",
    fcgiwrap: "nc -zU /run/coursegit/nginx/fcgiwrap.sock",
    ...Object.fromEntries(
      ["git.json", "keys.json", "settings.json", "sql/users.sql"].map((name) => [name, `cat /etc/coursegit/${name}`]),
    ),
    changes:
      "find /etc/coursegit /usr/local/lib/node_modules/coursegit /var/lib/coursegit -name repos -prune -o -writable -print | grep .",
  };
  const input = Object.entries(probes)
    .map(([name, probe]) => `if (${probe}) >/dev/null 2>&1; then echo ${name}; fi\n`)
    .join("");
  const reach = async (account) => (await sh(`runuser -u ${account} -- sh`, { input })).split("\n");
  assert.deepEqual(await reach("www-data"), ["auth", "fcgiwrap"]);
  assert.deepEqual(await reach("coursegit-keys"), ["keys", "keys.json"]);
  assert.deepEqual(await reach("git"), ["repositories", "control", "keys", "auth", "fcgiwrap", "git.json"]);
  assert.match(await sh("runuser -u git -- coursegit explain ann graphics/task1"), /allowed/);
});

test("each database user can do its job, and no more", async () => {
  const as = async (file, input) => {
    const { user, password } = JSON.parse(await sh(`cat /etc/coursegit/${file}`)).database;
    return attempt(`mariadb -u ${user} -p${password} coursegit`, { input });
  };
  assert.doesNotMatch(await sh("cat /etc/coursegit/git.json /etc/coursegit/keys.json"), /migration/);
  refused(await as("keys.json", "SELECT password_hash FROM users"), /denied/);
  refused(await as("keys.json", "DELETE FROM ssh_keys WHERE 0"), /denied/);
  refused(await as("git.json", "CREATE TABLE more (id int)"), /denied/);
  refused(await asBackend("DELETE FROM pushes WHERE 0"), /denied/);
  refused(await asBackend("SELECT secret FROM webhooks"), /denied/);
});

test("systemd accepts the units and finds them well confined, and the upkeep runs", async () => {
  const verified = succeeded(await attempt("systemd-analyze verify /etc/coursegit/systemd/*"));
  assert.doesNotMatch(verified.stdout + verified.stderr, /coursegit/);
  await sh("systemd-analyze security --offline=true --threshold=20 /etc/coursegit/systemd/*.service");
  await sh("systemctl start coursegit-upkeep");
});

async function changeSettings(changes) {
  const settings = { ...JSON.parse(await sh("cat /etc/coursegit/settings.json")), ...changes };
  await sh("cat >/etc/coursegit/settings.json", { input: JSON.stringify(settings) });
}

test("the steps of an upgrade apply a new setting, and stopping fcgiwrap waits for a push", async (t) => {
  const [gate, hold] = ["/usr/local/bin/gate", "/var/lib/coursegit/hold"];
  await sh(`printf '#!/bin/sh\\nwhile [ -e ${hold} ]; do sleep 0.1; done' >${gate}; chmod 755 ${gate}`);
  await changeSettings({ triggers: { "before-refs": [gate] }, triggerTimeoutSeconds: 60 });
  const [install, ...rest] = guide("operating.md").Upgrading.sh.split("\n");
  assert.ok(steps["1. Packages"].sh.includes(install));
  assert.match(await sh(rest.join("\n")), /^Changed 1 file.*git\.json.*The database is up to date/s);
  await ready();

  await sh(`touch ${hold}`);
  t.after(() => sh(`rm -f ${hold}; systemctl start coursegit`));
  const runs = (pattern) => until(pattern, async () => (await attempt(`pgrep -u git ${pattern}`)).status === 0);
  await Promise.all([
    cloneAndPush(ann("https")),
    runs("-x gate").then(() =>
      Promise.all([sh("systemctl stop coursegit-fcgiwrap"), runs("-f 'while pgrep'").then(() => sh(`rm ${hold}`))]),
    ),
  ]);
});

test("the doctor finds the faults that only a real installation can have", (t) => productionFaults(t, machine));

test("coursegit can have a host name of its own", async () => {
  const { json, sh: commands } = steps["A host name of its own"];
  const settings = JSON.parse(json);
  await changeSettings(settings);
  await sh(`sed -i /nginx-locations/d ${SITE}`);
  await sh(commands);
  await ready(settings.httpUrl);
  await cloneAndPush(ann("https", settings.httpUrl));
  await sh("coursegit doctor --only nginx http files");
  assert.match(await curl("/"), /The faculty/);
});
