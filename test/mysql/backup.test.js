// Backups that change servers.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, succeeded } from "../support/processes.js";
import { MYSQL, openStack } from "../support/stack.js";
import { useCourse } from "../support/used-course.js";

assert.ok(MYSQL, "Run this with npm run test:mysql.");
const SERVERS = { MySQL: { mysql: MYSQL }, MariaDB: { mysql: null } };
/** A column type that the other server lacks. */
const OWN_TYPE = { MySQL: "vector(3)", MariaDB: "inet6" };

const THEIRS = `CREATE TABLE theirs (id bigint AUTO_INCREMENT PRIMARY KEY, user_id bigint, raw blob, doc json,
    words text DEFAULT ('it''s COLLATE x, DEFAULT f()'), flag bit(3), twice bigint AS (user_id * 2) STORED,
    made timestamp DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP, code char(36) DEFAULT (upper(uuid())),
    FOREIGN KEY (user_id) REFERENCES users (id));
  INSERT INTO theirs (user_id, raw, doc, flag) SELECT MIN(id), X'00ff275c80', '{"a": "😀"}', b'101' FROM users;
  ALTER TABLE users ADD their_note varchar(20) DEFAULT 'kept'`;
const THEIR_ROWS =
  "SELECT id, HEX(raw), HEX(CAST(doc AS CHAR)) AS doc, words, flag + 0 AS flag, twice, made, code FROM theirs";

const tablesOf = async ({ sql }) => (await sql("SHOW TABLES")).map((row) => Object.values(row)[0]);
const shapeOf = ({ sql }) =>
  sql(`SELECT table_name, column_name, column_type, is_nullable, column_default, collation_name, extra
       FROM information_schema.columns
       WHERE table_schema = DATABASE() AND table_name != 'theirs' AND column_name != 'their_note'
         AND table_name != 'schema_migrations' AND data_type != 'enum' ORDER BY 1, 2;
     SELECT table_name, index_name, seq_in_index, column_name, non_unique FROM information_schema.statistics
       WHERE table_schema = DATABASE() AND table_name NOT IN ('theirs', 'schema_migrations') ORDER BY 1, 2, 3;
     SELECT constraint_name, delete_rule FROM information_schema.referential_constraints
       WHERE constraint_schema = DATABASE() AND table_name != 'theirs' ORDER BY 1`);

for (const [from, to] of [
  ["MariaDB", "MySQL"],
  ["MySQL", "MariaDB"],
]) {
  test(`from ${from} to ${to}`, async (t) => {
    const [source, target] = await Promise.all([openStack({}, SERVERS[from]), openStack({}, SERVERS[to])]);
    t.after(() => Promise.all([source.close(), target.close()]));
    const assertHeldBy = await useCourse(source);
    await source.sql(THEIRS);
    const [whole, unfit] = [join(source.scratch, "whole"), join(source.scratch, "unfit")];
    succeeded(await source.cli(["backup", whole]));
    await source.sql(`CREATE TABLE unfit (value ${OWN_TYPE[from]})`);
    succeeded(await source.cli(["backup", unfit]));
    const migrated = await shapeOf(target);

    await t.test("a backup that cannot open changes nothing", async () => {
      await target.insert("password_failures", { account: "a", address: "b", failures: 1, since: new Date() });
      const state = async () => [
        await tablesOf(target),
        await shapeOf(target),
        await target.sql("SELECT * FROM schema_migrations; SELECT * FROM password_failures; SELECT * FROM users"),
        readdirSync(target.repoRoot, { recursive: true }).filter((name) => name !== ".scratch"),
      ];
      const before = await state();
      refused(await target.cli(["restore", unfit]), /refuses the backup's table unfit: .*Nothing was changed/s);
      assert.deepEqual(await state(), before);
    });

    await t.test("it opens whole, with the tables that migrations make here, and with the site's own", async () => {
      succeeded(await target.cli(["restore", whole]));
      assert.deepEqual(await shapeOf(target), migrated);
      assert.deepEqual(await target.sql(THEIR_ROWS), await source.sql(THEIR_ROWS));
      assert.deepEqual(await target.sql("SELECT DISTINCT their_note FROM users"), [{ their_note: "kept" }]);
      await assertHeldBy(target);
    });
  });
}
