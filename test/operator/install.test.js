// Follows docs/operators/install.md on a machine with a web site and an sshd of its own, and then uses what it has set up.
import assert from "node:assert/strict";
import { test } from "node:test";
import { lfsInstalled } from "../support/lfs.js";
import { refused, succeeded, until } from "../support/processes.js";
import { DATABASE, followGuide, mendAsPrinted, numbered, SITE, sql, steps, TOKEN } from "./installation.js";
import { guide, SQL_CLIENT, useMachine } from "./machine.js";
import { productionFaults } from "./production-faults.js";

const machine = await useMachine();
const { sh, attempt } = machine;
const othersLogin = () =>
  sh("sshd -T -C user=professor,host=client,addr=127.0.0.1 | grep -iEv '^(MaxStartups|PerSourcePenalties) '");
const loginBefore = await othersLogin();
const installation = await followGuide(machine);
const { transcript, asBackend, ann, cloneAndPush, curl, ready, readSettings, changeSettings } = installation;

test("the guide ends with a clean bill of health, and each of its commands is run here", async () => {
  assert.match(transcript, /^0 faults/m);
  assert.doesNotMatch(transcript, /^warning +(?!disk)/m);
  const withCommands = Object.keys(steps).filter((title) => steps[title].sh);
  assert.deepEqual(withCommands, [
    "1. Packages",
    ...numbered,
    "A host name of its own",
    "A database on another machine",
  ]);
  assert.equal(await sh("ls /usr/local/lib/node_modules/coursegit/node_modules"), "@node-rs");
  assert.match(await curl("/git/api/metrics", '-H "Authorization: Bearer $(cat metrics-token)"'), /database_up 1/);
});

test("a student clones and pushes on both transports", async () => {
  for (const transport of ["https", "ssh"]) await cloneAndPush(ann(transport));
  assert.equal(await sh("find /var/lib/coursegit/repos ! -user git"), "");
});

test("nginx's account sends a file of Git LFS, and gets into no repository", async () => {
  const [ssh, https] = ["ssh", "https"].map((transport) => lfsInstalled(ann(transport)));
  await sh(
    `git clone -q ${ssh.url("graphics/task1")} with-lfs; cd with-lfs; git lfs track '*.bin'
    head -c 2000000 /dev/urandom >data.bin; git add -A; git commit -qm Data; git push -q origin HEAD`,
    ssh,
  );
  await sh(`git clone -q ${https.url("graphics/task1")} lfs-copy; cmp with-lfs/data.bin lfs-copy/data.bin`, https);

  const root = "/var/lib/coursegit/repos";
  await sh(`chmod 755 ${root}/*.git ${root}/.scratch; systemd-tmpfiles --create coursegit.conf`);
  const entered = `for dir in ${root}/* ${root}/.[a-z]*; do runuser -u www-data -- test -x $dir && echo $dir; done; true`;
  assert.equal(await sh(entered), `${root}/.lfs`);
  refused(await attempt(`runuser -u www-data -- ls ${root}/.lfs`), /Permission denied/);
  refused(await attempt(`runuser -u nobody -- cat $(find ${root}/.lfs -type f)`), /Permission denied/);
});

test("SSH reaches the running service, though nc is ncat", async () => {
  assert.match((await attempt("nc --version")).stderr, /^Ncat/);
  const metrics = await curl("/git/api/metrics", '-H "Authorization: Bearer $(cat metrics-token)"');
  for (const step of ["key-lookup", "receive-pack", "post-receive"]) {
    assert.match(metrics, new RegExp(`git_requests_total{transport="ssh",step="${step}".* [1-9]`));
  }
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
    control: "nc.openbsd -zU /run/coursegit/git/control.sock",
    keys: "nc.openbsd -zU /run/coursegit/keys/keys.sock",
    auth: "nc.openbsd -zU /run/coursegit/nginx/auth.sock",
    fcgiwrap: "nc.openbsd -zU /run/coursegit/nginx/fcgiwrap.sock",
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
    return attempt(`${SQL_CLIENT} -u ${user} -p${password} ${DATABASE}`, { input });
  };
  assert.doesNotMatch(await sh("cat /etc/coursegit/git.json /etc/coursegit/keys.json"), /migration/);
  refused(await as("keys.json", "SELECT password_hash FROM users"), /denied/);
  refused(await as("keys.json", "DELETE FROM ssh_keys WHERE 0"), /denied/);
  refused(await as("git.json", "CREATE TABLE more (id int)"), /denied/);
  const lookalike = DATABASE.replace("_", "x");
  await sh(sql(`CREATE DATABASE ${lookalike}; CREATE TABLE ${lookalike}.marks (id int)`));
  refused(await as("git.json", `SELECT * FROM ${lookalike}.marks`), /denied/);
  refused(await asBackend("DELETE FROM pushes WHERE 0"), /denied/);
  refused(await asBackend("SELECT secret FROM webhooks"), /denied/);
});

test("systemd accepts the units and finds them well confined, and the upkeep runs", async () => {
  const verified = succeeded(await attempt("systemd-analyze verify /etc/coursegit/systemd/*"));
  assert.doesNotMatch(verified.stdout + verified.stderr, /coursegit/);
  await sh("systemd-analyze security --offline=true --threshold=20 /etc/coursegit/systemd/*.service");
  await sh("systemctl start coursegit-upkeep");
});

test("systemd starts each service after the database under any name, and keeps it when a child is killed", async () => {
  // MariaDB's unit has the other two names as aliases, and systemd would print only its own.
  await sh("rm -f /usr/lib/systemd/system/mysql*.service /etc/systemd/system/mysql*.service");
  for (const unit of ["coursegit", "coursegit-fcgiwrap", "coursegit-upkeep"]) {
    // At this level, it prints the unit as it has understood it.
    const understood = await sh(
      `SYSTEMD_LOG_LEVEL=debug systemd-analyze verify /etc/coursegit/systemd/${unit}.service`,
    );
    assert.match(understood, /OOMPolicy: continue/);
    for (const name of ["mariadb", "mysql", "mysqld"]) assert.match(understood, new RegExp(`After: ${name}.service`));
  }
});

test("the steps of an upgrade apply a new setting, and stopping fcgiwrap waits for a push", async (t) => {
  const [gate, hold] = ["/usr/local/bin/gate", "/var/lib/coursegit/hold"];
  await sh(`printf '#!/bin/sh\\nwhile [ -e ${hold} ]; do sleep 0.1; done' >${gate}; chmod 755 ${gate}`);
  await changeSettings({ triggers: { "before-refs": [gate] }, triggerTimeoutSeconds: 60 });
  const [install, ...rest] = guide("operators/operating.md").Upgrading.sh.split("\n");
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

test("the doctor reads sshd's keywords in either case, and never passes one that it cannot read", async (t) => {
  t.after(() => sh("rm /usr/local/sbin/sshd /etc/ssh/sshd_config.d/deny.conf"));
  const doctorWith = async (edit) => {
    const input = `#!/bin/bash\nset -o pipefail\n/usr/sbin/sshd "$@" | sed -E '${edit}'\n`;
    await sh("cat >/usr/local/sbin/sshd; chmod +x /usr/local/sbin/sshd", { input });
    return (await attempt("coursegit doctor --only sshd")).stdout;
  };
  const upperCase = "s/^[a-z]+/\\U&/I";
  assert.match(await doctorWith(upperCase), /^ok/);
  await sh("echo DenyUsers git >/etc/ssh/sshd_config.d/deny.conf");
  assert.match(await doctorWith(upperCase), /DenyUsers keeps git out.*\n1 fault,/s);
  assert.match(
    await doctorWith("s/^(DenyUsers|ExposeAuthInfo) /\\1=/I"),
    /^fault .* could not be checked, .* no readable exposeauthinfo, denyusers\.$/m,
  );
});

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

test("the database can be on another machine, which insists on TLS", async () => {
  const { json, sh: commands } = steps["A database on another machine"];
  const { httpUrl, database } = await readSettings();
  const remote = { ...database, socket: undefined, ...JSON.parse(json) };
  await changeSettings({ database: remote });
  await sh(`install -m 600 /etc/ssl/certs/uni.pem ${remote.tls.ca}`);
  await mendAsPrinted(installation, "permissions", /coursegit-keys cannot read .* database.tls.ca/);
  // The server is really on this machine, so the users for localhost would match first.
  await sh(sql("DROP USER coursegit@localhost, coursegit_keys@localhost, coursegit_migration@localhost"));
  await sh(commands);
  await ready(httpUrl);
  await cloneAndPush(ann("https", httpUrl));
  await sh("coursegit migrate; coursegit doctor; systemctl stop coursegit");
  await cloneAndPush(ann("ssh"));
});

test("the doctor's command for pending migrations fills an empty database", async () => {
  await sh(sql(`DROP DATABASE ${DATABASE}; CREATE DATABASE ${DATABASE}`));
  const behind = await attempt("coursegit doctor --only migrations");
  await sh(`${/(?<=Run `?)coursegit [\w -]+/.exec(behind.stdout)[0]}; coursegit doctor --only migrations`);
});

test("the doctor names each file of database.tls that an account cannot read, and why", async () => {
  const tls = { ca: "/gone.pem", cert: "/etc/ssl/private/uni.key", key: "/etc/coursegit/git.json" };
  await changeSettings({ database: { ...(await readSettings()).database, tls } });
  const { stdout } = await attempt("coursegit doctor --only permissions");
  assert.match(stdout, /gone.pem is missing.*Move it out of \/etc\/ssl\/private.*keys cannot read .*tls.key.*a group/s);
});
