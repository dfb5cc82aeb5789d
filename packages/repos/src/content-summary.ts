/** Looks through a commit's files for what a grader's checkout would not show as the author saw it. */

import { createHash } from "node:crypto";
import type { ContentSummary, Sample } from "@coursegit/core/submission-notes";
import { printable } from "@coursegit/core/text";
import { exitOf, spawnGit } from "./git.ts";
import { LFS_CONFIG, lfsUrlIn, MAX_LFS_CONFIG_BYTES } from "./lfs-config.ts";
import { hasPointerSize, readPointerBlobs } from "./pointer-blobs.ts";

/** A push of a few kilobytes can unfold into billions of files, or into names of any length. */
const MAX_ENTRIES = 20_000;
const MAX_LISTING_CHARACTERS = 4_000_000;
const MAX_ENTRY_CHARACTERS = 5000;
const MAX_SECONDS = 10;
const MAX_NAMED = 5;
const MAX_NAME = 150;

function add(sample: Sample, ...paths: string[]): void {
  if (++sample.count <= MAX_NAMED) sample.names.push(paths.map((path) => printable(path, MAX_NAME)).join(" and "));
}

/** Reads git's listing a piece at a time, so that other requests are served in between. */
export async function summarizeContent(dir: string, commit: string): Promise<ContentSummary> {
  const none = (): Sample => ({ count: 0, names: [] });
  const found: ContentSummary = {
    nested: none(),
    links: none(),
    clashes: none(),
    lfs: { files: [], server: null },
    files: 0,
    digest: null,
    tooLarge: false,
  };
  const digest = createHash("sha256");
  const byLowerCase = new Map<string, string>();
  const small: { id: string; path: string }[] = [];
  let lfsConfig: string | undefined;
  function inspect(entry: string): void {
    const path = entry.slice(entry.indexOf("\t") + 1);
    const [mode = "", type, id = "", size] = entry.slice(0, entry.indexOf("\t")).split(/ +/);
    if (mode.startsWith("100") && hasPointerSize(Number(size))) small.push({ id, path: printable(path, MAX_NAME) });
    if (path === LFS_CONFIG && Number(size) <= MAX_LFS_CONFIG_BYTES) lfsConfig = id;
    if (!entry.startsWith("040000 ")) found.files++;
    digest.update(`${mode} ${type} ${id}\t${path}\0`);
    if (entry.startsWith("160000 ")) add(found.nested, path);
    if (entry.startsWith("120000 ")) add(found.links, path);
    const twin = byLowerCase.get(path.toLowerCase());
    if (twin === undefined) byLowerCase.set(path.toLowerCase(), path);
    else add(found.clashes, twin, path);
  }

  // With -t each folder is listed too, so git cannot walk for long without our counting it.
  const args = ["ls-tree", "-r", "-t", "-l", "-z", commit];
  const child = spawnGit(dir, args, { timeoutSeconds: MAX_SECONDS });
  const ended = exitOf(child, args);
  let [entries, characters, unfinished] = [0, 0, ""];
  child.stdout.setEncoding("utf8").on("data", (text: string) => {
    if (found.tooLarge) return;
    const whole = (unfinished + text).split("\0");
    const tooLong = whole.some((entry) => entry.length > MAX_ENTRY_CHARACTERS);
    unfinished = whole.pop() ?? "";
    entries += whole.length;
    characters += text.length;
    if (!tooLong) whole.forEach(inspect);
    found.tooLarge = tooLong || entries > MAX_ENTRIES || characters > MAX_LISTING_CHARACTERS;
    if (found.tooLarge) child.kill("SIGKILL");
  });
  await ended.catch((error) => {
    if (!found.tooLarge) throw error;
  });

  const options = { timeoutSeconds: MAX_SECONDS };
  const pointers = await readPointerBlobs(dir, [...new Set(small.map(({ id }) => id))], options);
  for (const { id, path } of small) {
    const pointer = pointers.get(id);
    if (pointer) found.lfs.files.push({ path, ...pointer });
  }
  const url = lfsConfig && pointers.size > 0 ? await lfsUrlIn(dir, lfsConfig, options) : null;
  // The rest of the address may hold a password.
  if (url) found.lfs.server = printable(url.hostname || url.protocol, MAX_NAME);
  return { ...found, digest: found.tooLarge ? null : digest.digest("base64url") };
}
