/** Which commit last changed each line of a file. */
import { isUtf8 } from "node:buffer";
import { sharedQueue } from "@coursegit/core/fair-queue";
import { throwRefusal } from "@coursegit/core/refusal";
import { GitError, gitBytes } from "../git.ts";

interface BlamedCommit {
  id: string;
  author: string;
  title: string;
}

const LIMITS = { timeoutSeconds: 20, maxOutputBytes: 2_000_000 };
const blames = sharedQueue(2, "requests for blame");

/** One item for each of the first `lines` lines, which the file must have. */
export async function readBlame(dir: string, commit: string, path: Buffer, lines: number): Promise<BlamedCommit[]> {
  const instead = "Clone the repository, and run git blame there.";
  // Node can pass only UTF-8 as an argument, and blame takes its path in no other way.
  if (!isUtf8(path)) throwRefusal("invalid", "Blame cannot follow a name that is not UTF-8.", instead);
  if (lines === 0) return [];
  const args = ["blame", "--incremental", "--no-textconv", `-L1,${lines}`, commit, "--", path.toString()];
  const leave = await blames.enter();
  try {
    return parseBlame((await gitBytes(dir, args, LIMITS)).toString());
  } catch (error) {
    if (!(error instanceof GitError) || error.status !== null) throw error;
    throwRefusal("too-large", "This file's history is too large to blame here.", instead);
  } finally {
    leave();
  }
}

/** Git gives each run of lines a header, and a commit's details only the first time. */
function parseBlame(output: string): BlamedCommit[] {
  const commits = new Map<string, BlamedCommit>();
  const byLine: BlamedCommit[] = [];
  let commit: BlamedCommit | undefined;
  for (const line of output.split("\n")) {
    const [, id, first, count] = /^([0-9a-f]{40}) \d+ (\d+) (\d+)$/.exec(line) ?? [];
    if (id) {
      commit = commits.get(id) ?? { id, author: "", title: "" };
      commits.set(id, commit);
      for (let offset = 0; offset < Number(count); offset++) byLine[Number(first) - 1 + offset] = commit;
    } else if (commit && line.startsWith("author ")) commit.author = line.slice("author ".length);
    else if (commit && line.startsWith("summary ")) commit.title = line.slice("summary ".length);
  }
  return byLine;
}
