// Runs the commands of docs/teachers/README.md as they stand there, but for the server's URL.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import { succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";
import { laptop } from "./laptop.js";

const stack = await useStack();
const page = readFileSync(new URL("../../docs/teachers/README.md", import.meta.url), "utf8");
const [operator, five, ...later] = [...page.matchAll(/^```sh.*\n([^`]+)\n```/gm)].map(([, block]) =>
  block.replaceAll("https://git.uni.example", stack.https).split("\n"),
);

test("an instructor goes from a roster file to a folder of submissions in the guide's five commands", async () => {
  const password = { input: "correct horse\n" };
  succeeded(await laptop(stack, stack.adminToken).bash(operator.join("\n"), password));
  const own = laptop(stack, null, { COURSEGIT_CA_FILE: stack.caFile });
  const read = (file) => readFileSync(join(own.home, file), "utf8");
  const csv = (file) => parse(read(file), { columns: true, bom: true });
  copyFileSync(new URL("../fixtures/rosters/moodle-bom.csv", import.meta.url), join(own.home, "roster.csv"));
  succeeded(await own.bash("mkdir starter; echo 'int main;' > starter/main.c; zip -qr starter.zip starter"));

  assert.equal(five.length, 5);
  succeeded(await own.bash(five.slice(0, 4).join("\n"), password));
  const { token } = (await stack.api("POST", "/users/adoe/tokens", {})).body;
  const commit = await stack.client("https", { name: "adoe", secret: token }).push("graphics/task1", { "a.c": "mine" });
  succeeded(await own.bash(five[4]));

  assert.deepEqual(readdirSync(join(own.home, "submissions")).sort(), [".collect", "adoe", "manifest.csv"]);
  assert.deepEqual([read("submissions/adoe/main.c"), read("submissions/adoe/a.c")], ["int main;\n", "mine"]);
  const rows = csv("submissions/manifest.csv").map((row) => [row.owner, row.commit, row.missing, row.due_at]);
  assert.deepEqual(rows, [
    ["adoe", commit, "no", "2031-03-05T23:59:00+01:00"],
    ["jnunez", "", "yes", "2031-03-05T23:59:00+01:00"],
  ]);

  succeeded(await own.bash(later.flat().join("\n")));
  const [{ login, name, url }] = csv("links.csv");
  assert.deepEqual([login, name, url.includes("/-/link?code=")], ["jnunez", "José Núñez", true]);
  assert.equal(csv("with-late-work/manifest.csv")[0].due_at, "2031-03-07T23:59:00+01:00");
  const actors = await stack.sql(
    "SELECT DISTINCT actor FROM audit_log WHERE action LIKE '%task%' OR action = 'publish'",
  );
  assert.deepEqual(actors, [{ actor: "rivera" }]);
});
