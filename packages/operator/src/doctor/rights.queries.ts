/**
 * Finds out what the connected database user may do, mostly by trying it. That is exact, whether a right comes from a
 * role, a pattern or a grant on a column.
 */

import { type Db, errorCode } from "@coursegit/db/connection";
import { rowsOf, type Table } from "@coursegit/db/server-checks";
import { isKnownKey } from "@coursegit/gate/identity/principals.queries";
import { type SQL, sql } from "drizzle-orm";

const NEEDED = ["USAGE", "SELECT", "INSERT", "UPDATE", "DELETE"];

async function isAllowed(attempt: Promise<unknown>): Promise<boolean> {
  try {
    await attempt;
    return true;
  } catch (error) {
    if (/(TABLE|COLUMN|DB)ACCESS_DENIED/.test(errorCode(error) ?? "")) return false;
    throw error;
  }
}

/** Like "INSERT on pushes". */
export async function missingRights(db: Db, tables: Table[]): Promise<string[]> {
  const missing: string[] = [];
  for (const { name, columns } of tables) {
    const [table, column] = [sql.identifier(name), sql.identifier(Object.keys(columns)[0] ?? "")];
    const statements: Record<string, SQL> = {
      SELECT: sql`SELECT * FROM ${table} WHERE 0`,
      INSERT: sql`INSERT IGNORE INTO ${table} (${column}) SELECT NULL FROM DUAL WHERE 0`,
      UPDATE: sql`UPDATE ${table} SET ${column} = NULL WHERE 0`,
      DELETE: sql`DELETE FROM ${table} WHERE 0`,
    };
    for (const [right, statement] of Object.entries(statements)) {
      if (!(await isAllowed(db.execute(sql`EXPLAIN ${statement}`)))) missing.push(`${right} on ${name}`);
    }
  }
  return missing;
}

export async function surplusRights(db: Db): Promise<string[]> {
  const grants = (await rowsOf<object>(db, sql`SHOW GRANTS`)).map((row) => String(Object.values(row)[0]));
  return grants.flatMap((grant) => {
    const [, list = "", scope] = /^GRANT (.+?) ON (\S+)/.exec(grant.replace(/ \(.*?\)/g, "")) ?? [];
    const harmless = scope === "*.*" ? ["USAGE"] : NEEDED;
    return list.split(", ").flatMap((right) => (!scope || harmless.includes(right) ? [] : `${right} on ${scope}`));
  });
}

export function canLookUpKeys(db: Db): Promise<boolean> {
  return isAllowed(isKnownKey(db, `SHA256:${"A".repeat(43)}`));
}

export async function canSeeSecrets(db: Db): Promise<boolean> {
  const secrets = ["password_hash FROM users", "hash FROM tokens", "secret FROM webhooks"];
  const allowed = secrets.map((secret) => isAllowed(db.execute(sql.raw(`SELECT ${secret} WHERE 0`))));
  return (await Promise.all(allowed)).includes(true);
}
