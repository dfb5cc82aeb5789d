/** Builds a commit from files in scratch space, where the repository's readers cannot see it. */

import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { streamFields } from "../content/output.ts";
import { encodePath } from "../content/paths.ts";
import { ALTERNATES, BARE_CONFIG } from "../folders.ts";
import { exitOf, git, spawnGit } from "../git.ts";

export interface NewFile {
  path: string;
  /** Null keeps the executable bit that the parent has at this path. */
  mode: "100644" | "100755" | "120000" | null;
  size: number;
  /** Gives exactly `size` bytes, or throws. */
  read(): AsyncIterable<Buffer>;
}

export interface NewCommit {
  parent: string | null;
  files: NewFile[];
  /** Keeps the parent's other files. */
  merge: boolean;
  author: { name: string; email: string };
  at: Date;
  message: string;
}

export interface Draft {
  /** A repository that holds the new objects, and borrows the others. */
  dir: string;
  commit: string;
  parent: string | null;
  /** Whether its files differ from the parent's. */
  changed: boolean;
}

export const UPLOAD_SECONDS = 600;
const DRAFT_REF = "refs/heads/draft";

export async function draftCommit(repo: string, scratch: string, wanted: NewCommit): Promise<Draft> {
  const dir = join(scratch, "draft.git");
  for (const folder of ["objects/info", "refs"]) await mkdir(join(dir, folder), { recursive: true });
  const files = { HEAD: `ref: ${DRAFT_REF}\n`, config: BARE_CONFIG, [ALTERNATES]: `${repo}/objects\n` };
  for (const [name, text] of Object.entries(files)) await writeFile(join(dir, name), text);

  const executables = await executablesOf(repo, wanted);
  // Without --done, input that is cut short could pass for a whole commit.
  const args = ["fast-import", "--quiet", "--done", "--depth=0", "--big-file-threshold=8m"];
  const child = spawnGit(dir, args, { timeoutSeconds: UPLOAD_SECONDS });
  const [fed, ended] = await Promise.allSettled([
    pipeline(script(wanted, executables), child.stdin),
    exitOf(child, args),
  ]);
  if (fed.status === "rejected" && fed.reason.code !== "EPIPE") throw fed.reason;
  if (ended.status === "rejected") throw ended.reason;

  const { parent } = wanted;
  const ids = await git(dir, ["rev-parse", DRAFT_REF, `${DRAFT_REF}^{tree}`, ...(parent ? [`${parent}^{tree}`] : [])]);
  const [commit = "", tree, parentTree] = ids.split("\n");
  return { dir, commit, parent, changed: tree !== parentTree };
}

async function executablesOf(repo: string, { parent, files }: NewCommit): Promise<Set<string>> {
  const undecided = new Set(files.filter(({ mode }) => mode === null).map(({ path }) => path));
  const found = new Set<string>();
  if (!parent || undecided.size === 0) return found;
  for await (const field of streamFields(repo, ["ls-tree", "-r", "-z", parent])) {
    const [, path = ""] = /^100755 [^\t]*\t(.*)/s.exec(field.toString()) ?? [];
    if (undecided.has(path)) found.add(path);
  }
  return found;
}

async function* script(wanted: NewCommit, executables: Set<string>): AsyncGenerator<string | Buffer> {
  const { parent, files, merge, author, at, message } = wanted;
  const [name, email] = [author.name, author.email].map((text) => text.replace(/[<>\p{Cc}]/gu, ""));
  yield `commit ${DRAFT_REF}\ncommitter ${name} <${email}> ${Math.floor(at.getTime() / 1000)} +0000\n`;
  yield `data ${Buffer.byteLength(message) + 1}\n${message}\n${parent ? `from ${parent}\n` : ""}`;
  if (!merge) yield "deleteall\n";
  for (const { path, mode, size, read } of files) {
    yield `M ${mode ?? (executables.has(path) ? "100755" : "100644")} inline ${quote(path)}\ndata ${size}\n`;
    yield* read();
    yield "\n";
  }
  yield "done\n";
}

/** As a C string, so that no name can be read as a command. */
function quote(path: string): string {
  const octal = (_: string, hex: string): string => `\\${Number.parseInt(hex, 16).toString(8).padStart(3, "0")}`;
  return `"${encodePath(Buffer.from(path)).replace(/%(..)/g, octal)}"`;
}
