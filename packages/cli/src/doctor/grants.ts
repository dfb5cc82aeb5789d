/** Tries what the service's and the key look-up's database users can do, with statements that touch no row. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openDatabase } from "@coursegit/db/connection";
import { schemaTables } from "@coursegit/db/inspection";
import { canLookUpKeys, canSeeSecrets, missingRights, surplusRights } from "@coursegit/db/rights";
import { MIGRATIONS } from "../installation.ts";
import { examples, type Finding, fault, type Site, warning } from "./check.ts";

export async function* checkGrants({ db, settings: { siteDir, database }, isLocal }: Site): AsyncIterable<Finding> {
  const run = (file: string): string => `run ${siteDir}/sql/${file} as the database's administrator.`;
  const missing = await missingRights(db, schemaTables(MIGRATIONS));
  if (missing.length > 0)
    yield fault(`${database.user} lacks ${examples(missing)}.`, `Migrate, and ${run("users.sql")}`);
  if (isLocal) return;
  const revoke = (user: string): string => `REVOKE ALL PRIVILEGES, GRANT OPTION from ${user}, and`;
  const surplus = await surplusRights(db);
  if (surplus.length > 0) {
    yield warning(
      `${database.user} has ${examples(surplus)}, and needs none of it.`,
      `${revoke(database.user)} ${run("users.sql")}`,
    );
  }

  const login = JSON.parse(readFileSync(join(siteDir, "keys.json"), "utf8")).database;
  const keys = openDatabase(login, 1);
  try {
    if (!(await canLookUpKeys(keys.db))) {
      yield fault(
        `${login.user} cannot look keys up, so SSH fails while the service is stopped.`,
        `After sql/users.sql, ${run("keys.sql")}`,
      );
    } else if (await canSeeSecrets(keys.db)) {
      yield fault(
        `${login.user} can read password hashes or other secrets.`,
        `${revoke(login.user)} ${run("keys.sql")}`,
      );
    }
  } finally {
    await keys.close();
  }
}
