// A database on another machine: TCP with and without TLS, on whichever server the tests run on.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { runScript } from "@coursegit/db/script";
import { SERVER_PATH } from "@coursegit/gate/process/installation";
import { databaseServer } from "@coursegit/operator/dev/database";
import { holdPort } from "@coursegit/operator/dev/ports";
import { supervise } from "@coursegit/operator/dev/supervisor";
import { refused, run, succeeded } from "../support/processes.js";
import { MYSQL, openStack, TRANSPORTS } from "../support/stack.js";

const dir = mkdtempSync(join(tmpdir(), "cg-tcp-"));
const file = (name) => join(dir, name);

async function certificate(name, ...options) {
  const key = ["-newkey", "rsa:2048", "-nodes", "-keyout", `${name}.key`, "-out", `${name}.pem`];
  succeeded(await run("openssl", ["req", "-x509", "-subj", `/CN=${name}`, ...key, ...options], { cwd: dir }));
}
const signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"];
await Promise.all([certificate("ca"), certificate("other-ca")]);
await certificate("server", ...signed, "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1");
await certificate("client", ...signed);

const held = await holdPort();
const server = databaseServer(MYSQL);
server.prepare(file("data"));
writeFileSync(
  file("init.sql"),
  `CREATE DATABASE coursegit CHARACTER SET utf8mb4;
   CREATE USER coursegit@'%' IDENTIFIED BY 'sample';
   GRANT ALL ON coursegit.* TO coursegit@'%';
   CREATE USER administrator@localhost IDENTIFIED BY 'sample';
   GRANT ALL ON *.* TO administrator@localhost;\n`,
);
const login = { name: "coursegit", user: "coursegit", password: "sample", timeoutSeconds: 10 };
const administer = (script) => runScript({ ...login, user: "administrator", socket: file("sock") }, script);
const options = {
  datadir: file("data"),
  tmpdir: dir,
  socket: file("sock"),
  "skip-name-resolve": 1,
  "init-file": file("init.sql"),
  // MariaDB 10.11 takes a list, as MySQL does. The certificate does not name the second address.
  "bind-address": "127.0.0.1,127.0.0.2",
  port: held.port,
  "ssl-ca": file("ca.pem"),
  "ssl-cert": file("server.pem"),
  "ssl-key": file("server.key"),
};
const part = {
  argv: [...server.argv, ...Object.entries(options).map(([name, value]) => `--${name}=${value}`)],
  env: { PATH: SERVER_PATH },
  logFile: file("log"),
  prepare: held.release,
  isReady: () =>
    administer("SELECT 1").then(
      () => true,
      () => false,
    ),
};
const database = supervise("database", part, () => {});
await database.start();

const at = (host) => [`${host}:${held.port}`];
const tls = { ca: file("ca.pem"), cert: file("client.pem"), key: file("client.key") };
mkdirSync(file("repos"));
const shared = { repoRoot: file("repos"), database: { ...login, hosts: at("localhost"), tls } };
const stack = await openStack({}, { shared });
after(async () => {
  await stack.close();
  await database.stop();
  rmSync(dir, { recursive: true });
});
const { ann, task } = await stack.classroom();

/** With MySQL's password cache empty, so that the whole login method runs. */
async function migrate(changes) {
  await administer("FLUSH PRIVILEGES");
  const settings = { ...stack.settings, database: { ...shared.database, ...changes } };
  writeFileSync(file("settings.json"), JSON.stringify(settings));
  return stack.cli(["migrate", "--settings", file("settings.json")]);
}

test("TCP works without TLS, and with only the server's certificate", async () => {
  succeeded(await migrate({ tls: undefined }));
  for (const host of ["localhost", "127.0.0.1"]) succeeded(await migrate({ hosts: at(host), tls: { ca: tls.ca } }));
});

test("a server that the certificate does not name, or that another authority has signed, is refused", async () => {
  refused(await migrate({ hosts: at("127.0.0.2") }), /127\.0\.0\.2 is not in the cert/);
  refused(await migrate({ tls: { ca: file("other-ca.pem") } }), /certificate/);
});

test("settings that cannot work are named", async () => {
  refused(await migrate({ tls: { ca: file("none.pem") } }), /no such file.*none\.pem/);
  refused(await migrate({ tls: { ca: tls.ca, cert: tls.cert } }), /database\.tls: needs both cert and key/);
  refused(await migrate({ hosts: undefined, socket: file("sock") }), /tls only with hosts/);
});

test("where the server requires TLS and a client certificate, the service and the CLIs behind sshd work", async () => {
  await administer("ALTER USER coursegit@'%' REQUIRE X509; SET GLOBAL require_secure_transport = ON");
  refused(await migrate({ tls: undefined }), /insecure transport|Access denied/);
  refused(await migrate({ tls: { ca: tls.ca } }), /Access denied/);
  succeeded(await migrate({}));

  await stack.without("service", async () => {
    await ann.via("ssh").push(task.path);
    renameSync(tls.ca, file("away.pem"));
    const unreadable = await ann.via("ssh").lsRemote(task.path);
    renameSync(file("away.pem"), tls.ca);
    refused(unreadable, /temporary outage/);
  });
  for (const via of TRANSPORTS) {
    const commit = await ann.via(via).push(task.path);
    assert.equal((await stack.submission(task, ann.login)).commit, commit);
  }
  assert.equal((await stack.sql("SELECT 1 FROM pushes")).length, 3);
});
