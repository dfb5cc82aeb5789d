import assert from "node:assert/strict";
import { test } from "node:test";
import { ANONYMOUS } from "@coursegit/core/facts";
import { openAuditLog } from "./audit.ts";

test("rows past the limit go to the log, and are not kept", async () => {
  const [overflow, waiting] = [[], []];
  const log = { warn: (row) => overflow.push(row.target), error: ({ rows }) => waiting.push(rows) };
  const audit = openAuditLog(null, log);
  const caller = { principal: ANONYMOUS, requestId: "r", transport: "https", address: "127.0.0.1" };
  for (let row = 1; row <= 20_002; row++) audit.note("refusal", caller, { action: "read", target: `row${row}` });
  await audit.flush();
  assert.deepEqual([overflow, waiting], [["row20001", "row20002"], [20_000]]);
});
