/** Commands for a receipt. Each stands on a line of its own, and can be pasted as it is. */

import { shortRef } from "@coursegit/core/refs";
import { shortCommit } from "@coursegit/core/text";
import { mergeBase } from "@coursegit/repos/git";
import { readRef } from "@coursegit/repos/refs";
import type { RecordedPush } from "../record/push-record.queries.ts";

const indent = (command: string): string => `  ${command}`;

/** The name, quoted if it needs to be. Null if it was shortened for display, or if shells would read it differently. */
function wordForAnyShell(name: string): string | null {
  if (/^\w[\w./-]*$/.test(name) && !name.endsWith("...")) return name;
  return /^[\p{L}\p{N}_.][\p{L}\p{M}\p{N} _./()+,-]*$/u.test(name) && !name.endsWith("...") ? `"${name}"` : null;
}

/** How to get `commit` onto the branch that counts, whichever branch is checked out. */
export async function handInAdvice(dir: string, countingRef: string, commit: string): Promise<string[]> {
  const name = shortRef(countingRef);
  const advice = `To hand this work in, merge it into ${name} and push ${name}`;
  const branch = wordForAnyShell(name);
  if (branch !== name) return [`${advice}.`];
  const tip = await readRef(dir, countingRef);
  const work = shortCommit(commit);
  if (!tip) return [`${advice}:`, indent(`git push origin ${work}:${countingRef}`)];

  // After `git init` the two have no commit in common, and git would call each file that both have a conflict.
  const unrelated = (await mergeBase(dir, tip, commit, { timeoutSeconds: 10 })) === null;
  const keeping = (side: string): string => (unrelated ? ` --allow-unrelated-histories -X ${side}` : "");
  const commands = [
    "git fetch origin",
    `git switch ${branch}`,
    `git merge --no-edit${keeping("ours")} origin/${branch}`,
    `git merge --no-edit${keeping("theirs")} ${work}`,
    `git push origin ${branch}`,
  ];
  return [unrelated ? `${advice}. Where both have a file, yours is kept:` : `${advice}:`, ...commands.map(indent)];
}

/** How to turn nested repositories into plain folders. Their own history is moved aside, not deleted. */
export function unnestAdvice(paths: string[], { ref, afterCommit: commit }: RecordedPush): string[] {
  const advice = "To hand those files in, make them part of this repository";
  const branch = wordForAnyShell(shortRef(ref));
  if (branch !== shortRef(ref) || paths.some((path) => wordForAnyShell(path) === null)) {
    return [`${advice}: move the .git out of each folder, run git rm --cached on it, add it again, commit and push.`];
  }
  const folders = paths.map(wordForAnyShell).join(" ");
  const commands = [
    `git rm --cached ${folders}`,
    ...paths.map(
      (path, index) => `mv ${wordForAnyShell(`${path}/.git`)} .git/nested-${shortCommit(commit)}-${index + 1}`,
    ),
    `git add ${folders}`,
    'git commit -m "Add the files of nested repositories"',
    `git push origin HEAD:${branch}`,
  ];
  return [`${advice}. In its top folder, run:`, ...commands.map(indent)];
}
