import assert from "node:assert/strict";
import { existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { refused, succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";
import { laptop } from "./laptop.js";

const stack = await useStack();
const teacher = await stack.user("teacher", { password: "pässword: 1" });
const loginFile = ({ home }) => join(home, ".config/coursegit/login.json");

test("a password typed unseen becomes a stored token, which logout revokes", async () => {
  const own = laptop(stack);
  assert.equal(refused(await own.cli("whoami"), /not signed in.*coursegit login/).status, 2);
  const { status, screen } = await own.atTerminal(`coursegit login ${stack.https}/ --ca-file ${stack.caFile}`, [
    ["Your login", teacher.email],
    ["Password", teacher.password],
  ]);
  assert.equal(status, 0, screen);
  const stored = readFileSync(loginFile(own), "utf8");
  const { token } = JSON.parse(stored);
  assert.ok(!(screen + stored).includes(teacher.password) && !screen.includes(token));
  assert.equal(statSync(loginFile(own)).mode & 0o777, 0o600);
  assert.equal((await own.json("whoami")).login, teacher.login);
  refused(await own.cli("whoami", { env: { COURSEGIT_URL: stack.http } }), /not signed in to http:/);

  await own.must("logout");
  assert.ok(!existsSync(loginFile(own)));
  assert.equal((await stack.api("GET", "/user", null, token)).status, 401);
});

test("wrong credentials store nothing, and a token that was given outlives logout", async () => {
  const own = laptop(stack);
  const wrong = await own.cli(`login ${stack.http} --user ${teacher.login}`, { input: "not the password\n" });
  assert.deepEqual([wrong.status, existsSync(loginFile(own))], [1, false]);
  const legacy = { input: Buffer.from(teacher.password, "latin1") };
  refused(await own.cli(`login ${stack.http} --user ${teacher.login}`, legacy), /not UTF-8/);
  await own.must(`login ${stack.http}/api/v1`, { input: Buffer.from(`\ufeff${teacher.token}\r\n`, "utf16le") });
  await own.must("logout");
  assert.equal((await stack.api("GET", "/user", null, teacher.token)).status, 200);
});

test("login --local finds the stack of a checkout", async () => {
  const own = laptop(stack);
  symlinkSync(stack.dir, join(own.home, ".coursegit"));
  await own.must("login --local");
  assert.equal((await own.json("whoami")).admin, true);
});

test("each way of not reaching the API has its own message", async (t) => {
  const own = laptop(stack, teacher.token);
  const fault = async (env, pattern) => {
    const result = refused(await own.cli("courses list --json", { env }), pattern);
    assert.deepEqual([result.status, result.stdout], [3, ""]);
  };
  await fault({ COURSEGIT_CA_FILE: "" }, /certificate .* is not trusted.*COURSEGIT_CA_FILE/);
  await stack.without("portal", () => fault({}, /outage.*credentials are not the cause/));
  await stack.without("nginx", () => fault({}, /Cannot reach .*nothing listens there/));

  const portal = createServer((_, response) => response.setHeader("content-type", "text/html").end("<h1>Wi-Fi</h1>"));
  await new Promise((resolve) => portal.listen(0, "127.0.0.1", resolve));
  t.after(() => portal.close());
  await fault({ COURSEGIT_URL: `http://127.0.0.1:${portal.address().port}` }, /not answer as coursegit.*text\/html/);
  assert.equal(refused(await own.cli("whoami", { env: { COURSEGIT_TOKEN: "cgt_old" } }), /coursegit login/).status, 1);
});

test("a staff command loads neither the database driver nor argon2", async () => {
  const own = laptop(stack, teacher.token);
  const hooks = `import { readFileSync } from "node:fs";
    export function load(url, context, next) {
      const source = url.startsWith("file:") ? readFileSync(new URL(url), "utf8") : "";
      if (/node_modules\\/(mysql2|drizzle-orm)|@node-rs.argon2/.test(url + source)) throw new Error("loaded " + url);
      return next(url, context);
    }`;
  writeFileSync(join(own.home, "hooks.mjs"), hooks);
  writeFileSync(
    join(own.home, "watch.mjs"),
    'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  );
  const env = { NODE_OPTIONS: "--import ./watch.mjs" };
  const task = await (await stack.course({ instructors: [teacher] })).task();
  await own.must(`collect ${task.path} --at 2027-01-01`, { env });
  refused(await own.cli("migrate", { env }), /loaded file:/);
});

test("bash completes commands, verbs, options and their values", async () => {
  const lines = ["tasks", "tasks re", "collect a/b --j", "members add c ann --role ''", "roster import c ''"];
  const { stdout } = succeeded(
    await laptop(stack, null, { SHELL: "/bin/zsh" }).bash(`eval "$(coursegit completion)"
      set +e
      handler=$(complete -p coursegit | sed 's/.*-F \\([^ ]*\\).*/\\1/')
      tab() { COMP_WORDS=(coursegit "$@"); COMP_CWORD=$#; $handler coursegit; echo "\${COMPREPLY[*]}"; }
      ${lines.map((line) => `tab ${line}`).join("\n")}`),
  );
  assert.deepEqual(stdout.split("\n"), [
    "tasks",
    "rename restore",
    "--jobs --json",
    "student assistant instructor",
    "",
    "",
  ]);
});
