/** Finds the files that are installed with the command. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(): string {
  let dir = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(dir, "nginx/locations.conf"))) {
    if (dir === dirname(dir)) throw new Error("coursegit's templates are missing. Install it again.");
    dir = dirname(dir);
  }
  return dir;
}

export const ROOT = findRoot();
export const DIST = join(ROOT, "dist");
export const MIGRATIONS = join(DIST, "migrations");

/** Where nginx, sshd and the database are looked for. */
export const SERVER_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

export function version(): string {
  return JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version;
}
