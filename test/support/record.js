import { join } from "node:path";
import { NO_COMMIT } from "@coursegit/core/refs";
import { repoFolders } from "@coursegit/repos/folders";
import { run } from "./processes.js";

/**
 * Where the push record and the repositories disagree, in a stack without starter code or imports unless `unrecorded`
 * names their commits. Git moves a ref only from the commit that it was told, so a ref's rows must form one chain that
 * ends where the ref stands. A missing row, a doubled one, and one that moved nothing each break it.
 */
export async function recordFaults(stack, unrecorded = []) {
  const record = await stack.sql("SELECT * FROM pushes ORDER BY id");
  const faults = [];
  for (const id of new Set([...(await repoFolders(stack.repoRoot)), ...record.map((row) => row.repo_id)])) {
    const git = (args, input) => run("git", ["--git-dir", join(stack.repoRoot, `${id}.git`), ...args], { input });
    const rows = record.filter((row) => row.repo_id === id);
    const recorded = new Map();
    for (const { ref, before_commit: before, after_commit: after } of rows) {
      const follows = recorded.has(ref) ? recorded.get(ref) === before : [NO_COMMIT, ...unrecorded].includes(before);
      if (!follows) faults.push(`${id} ${ref}: ${before} to ${after} follows ${recorded.get(ref)}`);
      recorded.set(ref, after);
    }
    const listed = await git(["for-each-ref", "--format=%(refname) %(objectname)", "refs/heads", "refs/tags"]);
    const actual = new Map(
      listed.stdout
        .split("\n")
        .filter(Boolean)
        .map((line) => line.split(" ")),
    );
    for (const ref of new Set([...recorded.keys(), ...actual.keys()])) {
      const [is, should] = [actual.get(ref) ?? NO_COMMIT, recorded.get(ref)];
      if (should ? is !== should : !unrecorded.includes(is))
        faults.push(`${id} ${ref} is at ${is}, recorded ${should}`);
    }
    const commits = rows.map((row) => row.after_commit).filter((commit) => commit !== NO_COMMIT);
    const adrift = await git(
      ["rev-list", "--stdin", "--not", "--all"],
      commits.map((commit) => `${commit}\n`).join(""),
    );
    if (adrift.status !== 0 || adrift.stdout) faults.push(`${id} has lost hold of ${adrift.stdout}${adrift.stderr}`);
    const fsck = await git(["fsck", "--full", "--strict", "--no-dangling"]);
    if (fsck.status !== 0) faults.push(`${id} fails git fsck: ${fsck.stdout}${fsck.stderr}`);
  }
  return faults;
}
