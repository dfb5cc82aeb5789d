// Uses coursegit/client as a backend would: from the packed package, with the example of the manual.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "@coursegit/gate/process/installation";
import { blocksOf } from "../printed/excerpts.js";
import { run, succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const backend = join(stack.scratch, "backend");
const installed = join(backend, "node_modules/coursegit");
const write = (name, text) => writeFileSync(join(backend, name), text);
const must = async (program, args, options) => succeeded(await run(program, args, { cwd: backend, ...options }));

/** Packs a copy without the `prepare` script, which npm would run, and which rebuilds dist/ under the other tests. */
async function installPackage() {
  const copy = join(stack.scratch, "package");
  for (const folder of [copy, installed]) mkdirSync(folder, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  await must("cp", ["-r", ...manifest.files.filter((name) => !name.startsWith("!")), copy], { cwd: ROOT });
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const { stdout } = await must("npm", ["pack", "--silent", copy]);
  await must("tar", ["xzf", stdout.trim(), "-C", installed, "--strip-components=1"]);
}

await installPackage();
write("package.json", '{"type": "module"}');
// The example's own imports from Node need these. The client's types do not.
symlinkSync(join(ROOT, "node_modules/@types"), join(backend, "node_modules/@types"));
const [{ code: example }] = blocksOf("docs/backends/client.md");
write("example.ts", example);

const requireInBackend = createRequire(join(backend, "package.json"));
const { ApiError, createClient } = await import(requireInBackend.resolve("coursegit/client"));
const api = createClient({ url: stack.http, token: stack.adminToken });

/** `from` is the folder whose TypeScript is used: the project has version 7, and the client's generator version 5. */
function tsc(from, options) {
  const compiler = join(ROOT, from, "node_modules/typescript/bin/tsc");
  return run(process.execPath, [compiler, ...`--strict --target es2022 ${options}`.split(" ")], { cwd: backend });
}

test("the manual's example compiles, and runs against the server", async () => {
  succeeded(await tsc(".", "--module nodenext --lib es2022 --types node --skipLibCheck example.ts"));
  write("main.c", "int main;");
  await must("zip", ["work.zip", "main.c"]);
  const env = { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: stack.adminToken, NODE_EXTRA_CA_CERTS: stack.caFile };
  const { stdout } = await must(process.execPath, ["example.js"], { env });
  assert.match(stdout, /^ann has handed in: int main;\nbob has handed in nothing\nRefused with 403: \w.+\n$/);
});

test("each mistake is a compile error, and nothing else is", async () => {
  const right = [
    'import { ApiError, createClient, type Schemas } from "coursegit/client";',
    'const [api, params] = [createClient({ url: "" }), { course: "c", task: "t" }];',
    'const task: Schemas["Task"] = await api.call("GET /courses/{course}/tasks/{task}", { params });',
    'for await (const { login } of api.list("GET /users")) login.trim();',
  ];
  const wrong = [
    'api.call("GET /course/{course}", { params });',
    'api.call("POST /courses/{course}", { params });',
    'api.call("GET /courses/{course}");',
    'api.call("GET /users/{login}", { params });',
    'api.call("PUT /courses/{course}", { params, body: { title: "T", timezon: "UTC" } });',
    'api.call("PUT /courses/{course}", { params, body: { mode: "solo" } });',
    'api.call("POST /courses/{course}/rename", { params });',
    'api.call("GET /user", { body: { login: "ann" } });',
    'api.call("GET /users", { query: { limit: 1, mail: "a@b" } });',
    'api.call("POST /content/upload", { body: "text" });',
    'api.call("GET /content/archive");',
    'api.download("GET /content/file", { query: { path: "c/t" } });',
    'api.list("GET /user");',
    "task.deadline;",
    "task.dueAt.trim();",
    'for await (const v of api.list("GET /courses/{course}/tasks/{task}/versions", { params })) v.withdrawnAt.trim();',
    '(error: ApiError) => error.code === "missing";',
  ];
  const lines = [...right, ...wrong];
  write("mistakes.ts", lines.join("\n"));
  write("tsconfig.json", JSON.stringify({ files: ["mistakes.ts"], compilerOptions: { types: [], noEmit: true } }));
  for (const [from, options] of [
    [".", "--module nodenext"],
    ["packages/client", "--module esnext --moduleResolution bundler --skipDefaultLibCheck"],
  ]) {
    const { stdout } = await tsc(from, options);
    const faulted = [...stdout.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(([, file, line]) =>
      file === "mistakes.ts" ? lines[line - 1] : file,
    );
    assert.deepEqual([...new Set(faulted)], wrong, stdout);
  }
});

test("a list is followed through its pages, a Blob is uploaded, and 204 gives undefined", async () => {
  const params = { course: (await stack.course({})).name };
  const body = new Blob(["login\ncl-a\ncl-b\ncl-c\n"]);
  assert.equal((await api.call("POST /courses/{course}/roster", { params, body })).added.length, 3);
  const logins = [];
  const query = { limit: 2, role: "student" };
  for await (const { login } of api.list("GET /courses/{course}/members", { params, query })) logins.push(login);
  assert.deepEqual(logins, ["cl-a", "cl-b", "cl-c"]);
  assert.equal(await api.call("DELETE /users/{login}", { params: { login: "cl-a" } }), undefined);
});

test("a refusal, a wrong URL and a name that would change the path all throw", async () => {
  const params = { course: (await stack.course({})).name, login: ".." };
  await assert.rejects(api.call("DELETE /courses/{course}/members/{login}", { params }), URIError);
  assert.equal((await api.call("GET /courses/{course}", { params })).name, params.course);

  await assert.rejects(api.call("GET /users/{login}", { params: { login: "nobody" } }), ApiError);
  await assert.rejects(createClient({ url: stack.http }).call("GET /user"), { status: 401, code: "unauthenticated" });
  const elsewhere = createClient({ url: `${stack.http}/elsewhere`, token: stack.adminToken });
  await assert.rejects(elsewhere.call("GET /user"), { code: "unexpected-answer" });
});

test("the package's other files can still be reached by their paths", () => {
  for (const path of ["package.json", "dist/coursegit.js", "infra/gitconfig"]) {
    assert.equal(requireInBackend.resolve(`coursegit/${path}`), join(installed, path));
  }
});
