// Calls to the API that assert how they end.
import assert from "node:assert/strict";

export function calls(stack) {
  /** The body of a request that must succeed. */
  async function ok(method, path, body, token) {
    const reply = await stack.api(method, path, body, token);
    assert.ok(reply.status < 300, `${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  async function problem(status, detail, method, path, body, token) {
    const reply = await stack.api(method, path, body, token);
    const said = `${method} ${path}: ${reply.status} ${JSON.stringify(reply.body).slice(0, 500)}`;
    assert.equal(reply.status, status, said);
    assert.equal(reply.headers.get("content-type"), "application/problem+json", said);
    assert.equal(reply.body.status, status);
    assert.match(reply.body.detail, detail);
    return reply.body;
  }

  /** Every item of a list, fetched two at a time. */
  async function all(path, token) {
    const items = [];
    for (let cursor = ""; cursor !== null; ) {
      const page = await ok(
        "GET",
        `${path}${path.includes("?") ? "&" : "?"}limit=2&cursor=${cursor}`,
        undefined,
        token,
      );
      assert.ok(page.items.length <= 2);
      items.push(...page.items);
      cursor = page.next;
    }
    return items;
  }

  /** All that is stored, but for the audit log of reads and refusals, and what the service notes by itself of teams and commits. */
  async function snapshot() {
    const tables = (await stack.sql("SHOW TABLES"))
      .flatMap(Object.values)
      .filter((name) => !/^(audit_log|team|commit_)/.test(name));
    const rows = await Promise.all(tables.map((table) => stack.sql("SELECT * FROM ??", [table])));
    return JSON.stringify([rows, await stack.sql("SELECT COUNT(*) FROM audit_log WHERE kind = 'change'")]);
  }

  return { ok, problem, all, snapshot };
}

export const pluck = (items, field) => items.map((item) => item[field]);

/** Asserts the named fields only. */
export function assertHas(actual, expected) {
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected);
}
