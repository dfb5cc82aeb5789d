import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { run, succeeded } from "./support/processes.js";

function checkImports(t, files) {
  const root = mkdtempSync(join(tmpdir(), "cg-imports-"));
  t.after(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return run(process.execPath, ["infra/check-imports.js", root]);
}

test("imports that point down the table pass", async (t) => {
  const files = {
    "api/src/routes/a.ts": 'import { a } from "@coursegit/db/a";\nimport "../b.ts";\nimport "node:fs";',
    "web/package.json": "{}",
    "core/src/a.ts": 'import { createHash } from "node:crypto";\nimport "luxon";',
  };
  succeeded(await checkImports(t, files));
});

test("each import that does not is named", async (t) => {
  const cases = [
    ["db/src/up.ts", 'import type {\n  A,\n} from "@coursegit/operations/a";', "does not point down"],
    ["db/src/sideways.ts", 'export * from "@coursegit/repos/a";', "does not point down"],
    ["web/src/deep/late.tsx", 'await import("@coursegit/cli/a");', "does not point down"],
    ["api/src/path.ts", 'import "../../db/src/a.ts";', "leaves its package"],
    ["core/src/disk.ts", 'import "node:fs";', "is I/O in core"],
    ["core/src/bare.ts", 'import "fs/promises";', "is I/O in core"],
  ];
  const { status, stdout } = await checkImports(t, { ...Object.fromEntries(cases), "extra/src/a.ts": "" });
  assert.equal(status, 1);
  for (const [file, , fault] of cases) assert.match(stdout, new RegExp(`${file}: \\S+ ${fault}`));
  assert.match(stdout, /extra is not in the table/);
});
