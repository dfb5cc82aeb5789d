// Checks the table of staff commands against the API, without a server.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "@coursegit/gate/process/installation";
import { command, fieldsOf } from "@coursegit/staff/command";
import { COMMANDS } from "@coursegit/staff/commands";
import { optionFor } from "@coursegit/staff/field";
import { Invocation } from "@coursegit/staff/invocation";
import { readValues } from "@coursegit/staff/values";
import { run } from "../support/processes.js";

test("each command has a field for each name in its route's path and in its question", () => {
  for (const one of COMMANDS.filter(({ run }) => !run)) {
    const given = fieldsOf(one).flatMap(([, { kind, apiName }]) =>
      kind.endsWith("task") ? ["course", "task"] : apiName,
    );
    const needed = `${one.routes} ${one.asks}`.match(/(?<=\{)\w+/g) ?? [];
    assert.deepEqual(
      needed.filter((name) => !given.includes(name)),
      [],
      one.usage,
    );
  }
});

test("a new field of the API becomes an option that gives a value of its type", async () => {
  const described = {
    graceSeconds: { type: "integer", nullable: true },
    maxZipBytes: { type: "integer", nullable: false },
    penalty: { type: "number", nullable: false },
    hidden: { type: "boolean", nullable: true },
    networks: { type: "strings", nullable: true, description: "Where pushes may come from." },
    level: { type: "string", nullable: true, choices: ["easy", "hard"] },
  };
  const fields = Object.fromEntries(Object.entries(described).map(([name, field]) => [name, optionFor(name, field)]));
  assert.equal(fields.networks.describe, "Where pushes may come from, or none");
  assert.deepEqual(fields.level.choices, ["easy", "hard", "none"]);
  const cli = new Invocation(command({ usage: "tasks set", fields }), {});
  const typed = { "grace-seconds": "90", "max-zip-bytes": "2MB", penalty: "0.5", hidden: false, level: "none" };
  await readValues(cli, { ...typed, networks: ["a,b", "c"] });
  assert.deepEqual(cli.values, {
    graceSeconds: 90,
    maxZipBytes: 2_000_000,
    penalty: 0.5,
    hidden: false,
    networks: ["a,b", "c"],
    level: null,
  });
});

test("a route, a column or an option that the API does not have is a compile error", async (t) => {
  const right = [
    'import { command, listCommand, showAddSet } from "@coursegit/staff/command";',
    'import { choice, clearable, field, local } from "@coursegit/staff/field";',
    'const [about, route, text] = [{ usage: "", describe: "" }, "PUT /courses/{course}", field("text", "")] as const;',
    'command({ ...about, route, fields: { title: text, file: local(text) }, shows: ["name", "zone=timezone"] });',
  ];
  const wrong = [
    'command({ ...about, route: "PUT /course/{course}" });',
    'command({ ...about, route, shows: ["name", "titel"] });',
    'command({ ...about, route, shows: ["zone=timezon"] });',
    "command({ ...about, route, fields: { title: text, titel: text } });",
    "command({ ...about, route, fields: { studentsWrite: text } });",
    'command({ ...about, route, fields: { timezone: clearable("text", "") } });',
    'command({ ...about, route, fields: { mode: choice(["group", "solo"], "") } });',
    'listCommand({ ...about, route: "GET /user", shows: [] });',
    'listCommand({ ...about, route: "GET /users", shows: ["items"] });',
    'listCommand({ ...about, route: "GET /users", fields: { mail: text }, shows: ["login"] });',
    'showAddSet("", "", "", { route, fields: { titel: text }, shows: [] });',
    'showAddSet("", "", "", { route, fields: {}, shows: ["titel"] });',
    'command({ ...about, route, run: (cli) => cli.showRecord({ name: "" }, ["titel"]) });',
  ];
  const lines = [...right, ...wrong];
  const cwd = mkdtempSync(join(tmpdir(), "cg-types-"));
  t.after(() => rmSync(cwd, { recursive: true }));
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
  writeFileSync(join(cwd, "mistakes.ts"), lines.join("\n"));
  writeFileSync(
    join(cwd, "tsconfig.json"),
    JSON.stringify({ extends: join(ROOT, "tsconfig.json"), include: ["*.ts"] }),
  );
  const { stdout } = await run(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")], { cwd });
  const faulted = [...stdout.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(([, file, line]) =>
    file === "mistakes.ts" ? lines[line - 1] : file,
  );
  assert.deepEqual([...new Set(faulted)], wrong);
});
