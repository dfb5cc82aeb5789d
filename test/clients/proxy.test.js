// What lies between a client and the service: a proxy in front of nginx, and requests without a Host header.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { holdPort } from "@coursegit/operator/dev/ports";
import { succeeded, until } from "../support/processes.js";
import { advertisement, basic, bearer, rawRequest } from "../support/raw-http.js";
import { useStack } from "../support/stack.js";
import { formOf, visitor } from "../web/visitor.js";

const PROXY = "127.0.8.1";
const FORGED = { "x-forwarded-for": `192.0.2.1, ${PROXY}`, "x-client-address": "192.0.2.1" };
const stack = await useStack({ trustedProxies: ["127.0.8.0/24", "2001:db8::1"] });
const front = await startProxy();

/** A second nginx, as a balancer is usually set up. It connects from PROXY, and sends a Host of its own. */
async function startProxy() {
  const { port, release } = await holdPort();
  const config = join(stack.scratch, "proxy.conf");
  const folders = ["client_body", "proxy", "fastcgi", "scgi", "uwsgi"].map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    config,
    `daemon off; master_process off; pid proxy.pid; events { }
    http { access_log off; ${folders.join(" ")}
      server { listen 127.0.0.1:${port}; location / {
        proxy_pass ${stack.http};
        proxy_bind ${PROXY};
        proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
    } } }`,
  );
  release();
  const nginx = spawn("/usr/sbin/nginx", ["-p", stack.scratch, "-c", config, "-e", "stderr"], { stdio: "ignore" });
  after(() => nginx.kill());
  const proxy = { http: `http://127.0.0.1:${port}` };
  await until("the proxy", () => rawRequest(proxy, "/api/health/ready").catch(() => null));
  return proxy;
}

async function loggedAddress(requestId) {
  const lines = () => stack.log("access").split("\n");
  return JSON.parse(await until("the access log", () => lines().find((line) => line.includes(requestId)))).address;
}

async function signInForm() {
  const browser = visitor(stack);
  const { hidden } = formOf(await browser.open("/-/sign-in"), "/-/sign-in");
  return { cookie: browser.cookie, body: (fields) => `${new URLSearchParams({ ...hidden, ...fields })}` };
}

test("a push through the proxy is recorded with the client's address, whatever the client claims", async () => {
  const ann = await stack.user("ann");
  const { id, path } = await stack.repo({ writers: [ann] });
  const work = await ann.via("https").init(path);
  const claims = Object.entries(FORGED).flatMap(([name, value]) => ["-c", `http.extraHeader=${name}: ${value}`]);
  for (const { http } of [front, stack]) {
    const commit = await work.commit();
    const url = `${http.replace("//", `//${ann.login}:${ann.token}@`)}/${path}.git`;
    succeeded(await work.git(...claims, "push", url, "main"));
    const [row] = await stack.sql("SELECT * FROM pushes WHERE repo_id = ? AND after_commit = ?", [id, commit]);
    assert.equal(row.address, "127.0.0.1");
    assert.equal(await loggedAddress(row.request_id), "127.0.0.1");
  }
});

test("the audit log and the access log have the client's address, for git, the API and the pages", async () => {
  const form = await signInForm();
  for (const server of [front, stack]) {
    const { login } = await stack.user("ann", { password: "correct horse" });
    const send = (uri, { headers, ...options }) =>
      rawRequest(server, uri, { ...options, headers: { ...headers, ...FORGED }, localAddress: "127.0.0.7" });
    const answers = [
      await send(advertisement("a/b"), { headers: basic(login, "one") }),
      await send("/api/v1/courses", { headers: basic(login, "two") }),
      await send("/-/sign-in", {
        method: "POST",
        headers: { cookie: form.cookie },
        body: form.body({ name: login, password: "three" }),
      }),
    ];
    assert.ok(answers.every(({ headers }) => headers["x-client-address"] === undefined));
    const rows = await until("three audit rows", async () => {
      const found = await stack.sql("SELECT address, request_id FROM audit_log WHERE target = ?", [login]);
      return found.length === 3 && found;
    });
    for (const { address, request_id } of rows) {
      assert.deepEqual([address, await loggedAddress(request_id)], ["127.0.0.7", "127.0.0.7"]);
    }
  }
});

test("a guesser behind the proxy is throttled alone, and cannot pass for someone else", async () => {
  const ann = await stack.user("ann", { password: "correct horse" });
  const { path } = await stack.repo({ readers: [ann] });
  const status = async (localAddress, password, claim) => {
    const headers = { ...basic(ann.login, password), "x-forwarded-for": claim };
    return (await rawRequest(front, advertisement(path), { localAddress, headers })).status;
  };
  for (let guess = 0; guess < 10; guess++) await status("127.0.0.5", `guess ${guess}`, `192.0.2.${guess}`);
  assert.equal(await status("127.0.0.5", ann.password, "127.0.0.6"), 429);
  assert.equal(await status("127.0.0.6", ann.password, "127.0.0.5"), 200);
});

test("while the service is stopped, the access log has the peer's address", async () => {
  const path = "/stopped.git/info/refs";
  await stack.without("service", () => rawRequest(front, path, { headers: FORGED }));
  assert.equal(await loggedAddress(path), PROXY);
});

test("SSH works from a git.json that has no trustedProxies", async () => {
  const file = join(stack.settings.siteDir, "git.json");
  const { trustedProxies, ...older } = JSON.parse(readFileSync(file, "utf8"));
  assert.ok(trustedProxies);
  writeFileSync(file, JSON.stringify(older));
  const { ann, task } = await stack.classroom();
  const commit = await stack.without("service", () => ann.via("ssh").push(task.path));
  assert.equal(await ann.via("https").head(task.path), commit);
});

test("the doctor notices nginx files that lose the client's address, hide an outage, or need a Host header", async (t) => {
  const file = join(stack.settings.siteDir, "nginx-locations.conf");
  const rendered = readFileSync(file, "utf8");
  t.after(() => writeFileSync(file, rendered));
  const older = rendered
    .replace(/proxy_set_header X-Forwarded-For.*/, "")
    .replace("Host coursegit", "Host $http_host")
    .replace("= @coursegit_no_verdict", "= @coursegit_outage");
  writeFileSync(file, older);
  assert.match((await stack.cli(["doctor"])).stdout, /despite trustedProxies.*pass for a yes.*400 over HTTP\/3/s);
});

/** As in HTTP/3, nginx learns the host from the request's target, and `$http_host` is empty. */
async function withoutHost(method, path, headers = {}, body = "") {
  const socket = connect(Number(new URL(stack.http).port), "127.0.0.1");
  await once(socket, "connect");
  const lines = Object.entries({ ...headers, "content-length": body.length }).map((pair) => `${pair.join(": ")}\r\n`);
  socket.write(`${method} ${stack.https}${path} HTTP/1.0\r\n${lines.join("")}\r\n${body}`);
  const answer = await text(socket);
  return { status: Number(answer.split(" ")[1]), answer };
}

test("without a Host header, as in HTTP/3, git, the API, the pages and their forms work", async () => {
  const ann = await stack.user("ann");
  const { path } = await stack.repo({ readers: [ann] });
  assert.equal((await withoutHost("GET", advertisement(path), bearer(ann.token))).status, 200);
  assert.equal((await withoutHost("GET", "/api/v1/courses", bearer(stack.adminToken))).status, 200);
  const page = await withoutHost("GET", "/-/sign-in");
  assert.equal(page.status, 200);
  const cookie = /^set-cookie: (__Host-[^;]+);.*Secure/im.exec(page.answer)[1];
  const { hidden } = formOf({ html: page.answer }, "/-/sign-in");
  const body = `${new URLSearchParams({ ...hidden, name: ann.login, password: ann.token })}`;
  const from = async (origin) => (await withoutHost("POST", "/-/sign-in", { cookie, origin }, body)).status;
  for (const other of ["https://127.0.0.1", "https://127.0.0.1:1", "https://coursegit", "null"]) {
    assert.equal(await from(other), 403, other);
  }
  assert.equal(await from(stack.https), 303);
});
