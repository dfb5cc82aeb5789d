import type { DatabaseSettings } from "@coursegit/core/settings";
import { createConnection } from "mysql2/promise";
import { type Address, addressesOf, driverOptions } from "./driver-options.ts";

/** Runs a file of statements as the `mysql` client would, with no database chosen. */
export async function runScript(settings: DatabaseSettings, script: string): Promise<void> {
  const options = driverOptions(settings, addressesOf(settings)[0] as Address, new Set());
  const connection = await createConnection({ ...options, database: undefined, multipleStatements: true });
  await connection.query(script).finally(() => connection.end().catch(() => connection.destroy()));
}
