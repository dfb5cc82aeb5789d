/** Writes and verifies the files of a backup's folder. docs/operators/backup.md describes the format. */
import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { readFile, rename } from "node:fs/promises";
import { basename, join, relative } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { throwRefusal } from "@coursegit/core/refusal";
import type { DumpedRow, TableShape } from "@coursegit/db/table-dump";
import { ifMissing, syncFolder, syncTree, writeSynced } from "@coursegit/repos/folders";
import { lines } from "@coursegit/repos/git";

/** A backup without large files keeps format 1, which older releases read. They refuse format 2. */
const FORMATS = { plain: 1, withLargeFiles: 2 };
export const LFS = "lfs";
export const REPOS = "repos";
export const TABLES = "tables";
const MANIFEST = "manifest.json";
const SUMS = "SHA256SUMS";
const CONTENTS = "contents.json";
/**
 * A valid line of SHA256SUMS. Only these names are restored, so a forged list can neither lead out of the backup nor
 * plant a hook in a repository.
 */
const LISTED =
  /^[0-9a-f]{64} {2}(contents\.json|lfs\/objects\/[0-9a-f]{2}\/[0-9a-f]{2}\/[0-9a-f]{64}|tables\/\d+\.jsonl\.gz|repos\/(\.starters\/)?\w[\w.-]*\.git\/(HEAD|config|packed-refs|(objects|refs)(\/(?!\.\.?(\/|$))[^/]+)+))$/;

export interface BackupContents {
  /** When the database's snapshot was taken. */
  takenAt: string;
  /** The time stamp of the database's last migration. */
  schema: number;
  tables: (TableShape & { file: string; definition: string })[];
  repositories: number;
  /** How many Git LFS objects it has. The first releases did not write this. */
  largeFiles?: number;
  /** Repositories that were already damaged on the server. */
  damaged: { id: string; why: string }[];
}

export async function writeRows(path: string, rows: AsyncIterable<DumpedRow>): Promise<void> {
  async function* asLines(source: AsyncIterable<DumpedRow>) {
    for await (const row of source) yield `${JSON.stringify(row)}\n`;
  }
  await pipeline(asLines(rows), createGzip(), createWriteStream(path, { flags: "wx" }));
}

export async function* readRows(path: string): AsyncGenerator<DumpedRow> {
  const input = createGunzip();
  const reading = pipeline(createReadStream(path), input).catch((error) => error);
  // Not readline, which would also end a line at U+2028.
  let rest = "";
  for await (const chunk of input.setEncoding("utf8")) {
    const whole = (rest + chunk).split("\n");
    rest = whole.pop() ?? "";
    for (const line of whole) yield JSON.parse(line);
  }
  await reading;
}

export async function sha256(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest("hex");
}

/**
 * Writes the checksums and, once all else is on disk, the manifest. A folder without a manifest is refused, so an
 * interrupted backup is never restored.
 */
export async function finishBackup(dir: string, contents: BackupContents): Promise<void> {
  await writeSynced(join(dir, CONTENTS), `${JSON.stringify(contents, null, 2)}\n`);
  const sums: string[] = [];
  for (const path of await syncTree(dir)) {
    const name = relative(dir, path);
    // A large file is named after its hash, which was checked when it was copied.
    sums.push(`${name.startsWith(`${LFS}/`) ? basename(name) : await sha256(path)}  ${name}\n`);
  }
  const format = contents.largeFiles ? FORMATS.withLargeFiles : FORMATS.plain;
  await writeSynced(join(dir, SUMS), sums.filter((line) => LISTED.test(line.trimEnd())).join(""));
  await writeSynced(
    join(dir, `${MANIFEST}.new`),
    `${JSON.stringify({ format, sums: await sha256(join(dir, SUMS)) })}\n`,
  );
  await rename(join(dir, `${MANIFEST}.new`), join(dir, MANIFEST));
  for (const folder of [dir, join(dir, "..")]) await syncFolder(folder);
}

/** Reads every byte, and refuses a backup that is not as it was written. */
export async function verifyBackup(dir: string): Promise<BackupContents & { files: string[] }> {
  const refuse = (why: string): never => throwRefusal("invalid", `${dir} ${why}.`, "Use another backup.");
  const text = await readFile(join(dir, MANIFEST), "utf8").catch(ifMissing(null));
  if (text === null) return refuse(`has no ${MANIFEST}, so it is not a backup, or one that was never finished`);
  const { format, sums } = Object(
    await Promise.resolve(text)
      .then(JSON.parse)
      .catch(() => null),
  );
  if (typeof format !== "number") refuse(`is damaged: ${MANIFEST} cannot be read`);
  if (!Object.values(FORMATS).includes(format))
    throwRefusal("invalid", `${dir} has format ${format}, and this version reads 1 and 2.`, "Upgrade coursegit.");

  const check = async (name: string, sum: string): Promise<void> => {
    const actual = await sha256(join(dir, name)).catch(ifMissing(null));
    if (actual !== sum) refuse(`is damaged: ${name} ${actual ? "has changed" : "is missing"}`);
  };
  await check(SUMS, sums);
  const files: string[] = [];
  for (const line of lines(await readFile(join(dir, SUMS), "utf8"))) {
    if (!LISTED.test(line)) refuse(`is damaged: ${SUMS} lists a file that no backup has`);
    files.push(line.slice(66));
    await check(line.slice(66), line.slice(0, 64));
  }
  return { ...JSON.parse(await readFile(join(dir, CONTENTS), "utf8")), files };
}
