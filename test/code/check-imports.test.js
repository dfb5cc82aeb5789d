import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { run, succeeded } from "../support/processes.js";

function checkImports(t, files) {
  const root = mkdtempSync(join(tmpdir(), "cg-imports-"));
  t.after(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return run(process.execPath, ["infra/check-imports.js", root]);
}

test("imports that point one way pass", async (t) => {
  const files = {
    "portal/src/api.ts": 'import "./tasks/a.ts";\nimport "./courses/a.ts";',
    "portal/src/tasks/a.ts": 'import { a } from "@coursegit/gate/a";\nimport "../courses/a.ts";\nimport "node:fs";',
    "portal/src/courses/a.ts": 'import "./b.ts";',
    "hooks/package.json": "{}",
    "core/src/a.ts": 'import { createHash } from "node:crypto";\nimport "luxon";',
  };
  succeeded(await checkImports(t, files));
});

test("each import that does not is named", async (t) => {
  const cases = [
    ["gate/src/up.ts", 'import type {\n  A,\n} from "@coursegit/portal/a";', "does not point down"],
    ["auth-service/src/up.ts", 'import "@coursegit/portal/a";', "does not point down"],
    ["db/src/sideways.ts", 'export * from "@coursegit/repos/a";', "does not point down"],
    ["portal/src/deep/late.tsx", 'await import("@coursegit/cli/a");', "does not point down"],
    ["gate/src/path.ts", 'import "../../portal/src/a.ts";', "leaves its package"],
    ["staff/src/direct.ts", 'import "@coursegit/db/a";', "is the server's code"],
    ["core/src/disk.ts", 'import "node:fs";', "is I/O in core"],
    ["core/src/bare.ts", 'import "fs/promises";', "is I/O in core"],
  ];
  const { status, stdout } = await checkImports(t, { ...Object.fromEntries(cases), "extra/src/a.ts": "" });
  assert.equal(status, 1);
  for (const [file, , fault] of cases) assert.match(stdout, new RegExp(`${file}: \\S+ ${fault}`));
  assert.match(stdout, /extra is not in the table/);
});

test("a circle among features, or among files, is shown with the imports that make it", async (t) => {
  const { status, stdout } = await checkImports(t, {
    "portal/src/tasks/a.ts": 'import "../courses/b.ts";',
    "portal/src/courses/pages/c.tsx": 'import "../../tasks/d.ts";',
    "core/src/x.ts": 'import "./y.ts";',
    "core/src/y.ts": 'import type { Z } from "./z.ts";',
    "core/src/z.ts": 'import "./x.ts";',
  });
  assert.equal(status, 1);
  const [features, files, ...others] = stdout.split(/^(?=A circle)/m);
  assert.match(features, /^A circle among features:\n/);
  assert.match(features, /tasks\/a.ts imports portal\/src\/courses\/b.ts/);
  assert.match(features, /pages\/c.tsx imports portal\/src\/tasks\/d.ts/);
  assert.match(files, /^A circle among files:(\n {2}core\/src\/[xyz].ts imports core\/src\/[xyz].ts){3}\n$/);
  assert.deepEqual(others, []);
});
