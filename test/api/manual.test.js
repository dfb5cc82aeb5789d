// Runs the examples of docs/backends/: schema.md, api.md and the guide, README.md.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { newToken } from "@coursegit/core/secrets";
import { zipOf } from "../content/zips.js";
import { computer } from "../printed/computer.js";
import { refused, run, succeeded } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useStack } from "../support/stack.js";
import { visitor } from "../web/visitor.js";
import { calls, pluck } from "./calls.js";

const stack = await useStack();
const page = (name) => readFileSync(new URL(`../../docs/backends/${name}`, import.meta.url), "utf8");
const examples = (name, language) =>
  [...page(name).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);

test("the SQL examples provision what they say, on both transports", async () => {
  const [{ keyFile, publicKey }, token] = [await stack.keyPair(), newToken()];
  const left = examples("schema.md", "sql");
  const next = () => stack.sql(left.shift().replace("ssh-ed25519 AAAA… laptop", publicKey).replace("cgt_…", token));
  const ann = [stack.client("ssh", { keyFile }), stack.client("https", { name: "ann", secret: token })];
  const bob = stack.client("https", { name: "bob@uni.example", secret: "correct horse" });

  await next();
  const plain = [await ann[0].push("tools/grader", { a: "ssh" })];
  await next();
  plain.push(await ann[1].push("tools/grader", { a: "https" }));

  await next();
  const [own, team] = [await ann[0].clone("graphics/task1"), await bob.push("graphics/project", { a: "bob" })];
  for (const client of ann) assert.equal(await client.head("graphics/project"), team);

  await next();
  await own.commit();
  for (const [index, client] of ann.entries()) {
    succeeded(await own.git("push", client.url("graphics/task1"), `HEAD:refs/heads/try${index}`));
  }
  assert.equal(await bob.head("graphics/task1"), null);
  refused(await own.git("push", bob.url("graphics/task1"), "HEAD"), /closed/);

  await next();
  const teamWork = await ann[0].clone("graphics/project");
  await teamWork.commit({ "tests/easy": "" });
  for (const client of ann) {
    refused(await own.git("push", "--force", client.url("graphics/project"), "HEAD"), /may not rewind/);
    refused(await teamWork.git("push", client.url("graphics/project"), "HEAD"), /protected path/);
  }

  await next();
  for (const client of ann) assert.equal(await client.head("gfx/project"), team);
  await stack.insert("repos", { id: "notes", path: "phys/notes" });
  assert.equal(await bob.head("phys/notes"), null);

  assert.deepEqual(pluck(await next(), "commit_id"), plain);
  await next();
  for (const client of ann) refused(await client.lsRemote("tools/grader"), /no repository/);
  assert.deepEqual(left, []);
});

test("the schema's page names every table, and every column of a public one", async () => {
  const [manual, internal] = page("schema.md").split("## Internal tables");
  const columns = await stack.sql(
    "SELECT table_name AS owner, column_name AS name FROM information_schema.columns WHERE table_schema = DATABASE()",
  );
  const limits = manual.slice(manual.indexOf("The push limits of")).split("\n\n")[0];
  const missing = columns.filter(({ owner, name }) => {
    const row = manual.split("\n").find((line) => line.startsWith(`| \`${owner}\``));
    if (!row) return !internal.includes(`\`${owner}\``);
    return !(row.includes("push limits") ? row + limits : row).includes(`\`${name}\``);
  });
  assert.deepEqual(missing, []);
});

test("the API's examples run as they stand", async () => {
  await stack.sql("DELETE FROM users; DELETE FROM courses");
  const env = { PATH: process.env.PATH, URL: stack.http, TOKEN: stack.adminToken };
  const { stdout } = succeeded(await run("sh", ["-ec", examples("api.md", "sh").join("")], { env }));
  assert.match(stdout, /"owner":"ann","commit":null/);
  const { refs } = await calls(stack).ok("GET", "/courses/graphics/tasks/task1/rules");
  assert.deepEqual(pluck(refs, "pattern"), ["main"]);
});

test("a backend follows its guide from a token to a graded commit", async (t) => {
  await stack.sql("DELETE FROM users; DELETE FROM courses");
  const [setUp, provision, letIn, subscribe, addGrader, list, read, ...untried] = examples("README.md", "sh");
  assert.deepEqual(untried, []);
  const backend = computer(stack, {}, { URL: stack.http, TOKEN: stack.adminToken });
  const defineApi = setUp.slice(0, setUp.lastIndexOf("}") + 1);
  const paste = (script, env) => backend.output(`${defineApi}\n${script}`, { env });
  /** The reply to each line of the script. */
  const replies = async (script, env) =>
    (await paste(script.replaceAll("\n", "; echo\n"), env)).split("\n").map((line) => JSON.parse(line));

  assert.match(await backend.output(setUp), /"admin":true/);
  backend.write("starter.zip", zipOf({ "main.c": "int main;" }));
  await paste(provision);
  assert.equal((await replies(provision)).at(-1).changed, false, "each call is safe to repeat");

  const { keyFile, publicKey } = await stack.keyPair();
  backend.write("ann.pub", `${publicKey.trim()}\n`);
  const [link, { token }] = await replies(letIn);
  const browser = visitor(stack);
  await browser.useLink(link.url);
  assert.equal(await browser.login(), "ann");

  const receiver = await startReceiver(t);
  const [{ secret }] = await replies(subscribe.replace("https://grader.uni.example/pushes", receiver.url));
  assert.ok(secret);
  const commit = await stack.client("ssh", { keyFile }).push("graphics/task1", { "main.c": "mine" });
  assert.equal(await stack.client("https", { name: "ann", secret: token }).head("graphics/task1"), commit);
  const [{ json: delivery }] = await receiver.got(1);
  assert.deepEqual([delivery.owner, delivery.after, delivery.late], ["ann", commit, false]);

  const TOKEN = (await replies(addGrader)).at(-1).token;
  const [{ items }] = await replies(list, { TOKEN });
  assert.deepEqual(pluck(items, "commit"), [commit]);
  assert.equal(await paste(read, { TOKEN, COMMIT: commit }), "mine");
  assert.equal(await backend.output("tar -xzOf ann.tar.gz main.c"), "mine");
});
