/** Tries what the service's and the key look-up's database users can do, with statements that touch no row. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openDatabase } from "@coursegit/db/connection";
import { schemaTables } from "@coursegit/db/server-checks";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import { databaseClient } from "../site/values.ts";
import { type Finding, fault, firstFew, renderAgain, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { runSql } from "./remedies.ts";
import { canLookUpKeys, canSeeSecrets, missingRights, surplusRights } from "./rights.queries.ts";

export async function* checkGrants(installation: Installation): AsyncIterable<Finding> {
  const { db, settings, isLocal } = installation;
  const { siteDir, database } = settings;
  const missing = await missingRights(db, schemaTables(MIGRATIONS));
  if (missing.length > 0) {
    const mend = isLocal ? renderAgain(installation) : runSql(installation, "users.sql");
    yield fault(`${database.user} lacks ${firstFew(missing)}.`, mend);
  }
  if (isLocal) return;
  const revoke = (user: string): string =>
    `REVOKE ALL PRIVILEGES, GRANT OPTION FROM '${user}'@'${databaseClient(settings)}'`;
  const surplus = await surplusRights(db);
  if (surplus.length > 0) {
    yield warning(
      `${database.user} has ${firstFew(surplus)}, and needs none of it.`,
      runSql(installation, "users.sql", revoke(database.user)),
    );
  }

  const login = JSON.parse(readFileSync(join(siteDir, "keys.json"), "utf8")).database;
  const keys = openDatabase(login, { connectionLimit: 1 });
  try {
    if (!(await canLookUpKeys(keys.db))) {
      yield fault(
        `${login.user} cannot look keys up, so SSH fails while the service is stopped.`,
        runSql(installation, "keys.sql"),
      );
    } else if (await canSeeSecrets(keys.db)) {
      yield fault(
        `${login.user} can read password hashes or other secrets.`,
        runSql(installation, "keys.sql", revoke(login.user)),
      );
    }
  } finally {
    await keys.close();
  }
}
