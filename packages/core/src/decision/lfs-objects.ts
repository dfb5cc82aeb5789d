/**
 * The rule that a push's new Git LFS pointers need their objects. Without it, a push would get a clean receipt for files
 * that nobody can open, or that are sent after the deadline. It holds for staff too.
 */
import { type Facts, isStaff } from "../facts.ts";
import { isBranch, shortRef } from "../refs.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { keepCommand, keptBranch, pathText, squashCommands } from "../repair-commands.ts";
import { shellWord } from "../shell-word.ts";
import { plural, printable } from "../text.ts";
import type { LackingObjects } from "./push-facts.ts";
import type { RefAction } from "./ref-action.ts";

export function lacksObjects(facts: Facts, { ref, content: { lackingObjects } }: RefAction): Refusal | null {
  if (!lackingObjects) return null;
  const { largest, count } = lackingObjects.files;
  const why = [
    `${ref}: ${printable(pathText(largest.path), 300)} is only a Git LFS pointer: the server lacks the file that it stands for.`,
    ...(largest.earlier ? ["It is in an earlier commit, which a push sends too."] : []),
    ...(count > 1 ? [`The server also lacks ${plural(count - 1, "other such file")}.`] : []),
  ];
  const staff = !facts.place || isStaff(facts.principal, facts.place.role);
  return {
    ...refuse("conflict", why.join(" "), "Nothing was saved. Send the real files, or leave them out."),
    terminal: [
      ...sendAdvice(lackingObjects, staff),
      ...(facts.repo?.hasFileLocks && isBranch(ref) ? lockAdvice(lackingObjects) : []),
      ...leaveOutAdvice(ref, lackingObjects),
    ],
    lacksLfsObjects: true,
  };
}

const indent = (command: string): string => `  ${command}`;

/** Staff often copy a repository in from another server. Then `origin` is that server, and the files are still there. */
function sendAdvice({ commit, url }: LackingObjects, mayBeCopy: boolean): string[] {
  const copy = ["git lfs fetch --all origin", `git lfs push --all ${shellWord(url)}`];
  return [
    "To send them, run this, which needs git-lfs. Then push again.",
    indent(`git lfs push origin ${commit}`),
    ...(mayBeCopy
      ? ["If origin is another server, from which you are copying, run these instead.", ...copy.map(indent)]
      : []),
  ];
}

/** git-lfs can be set to stop at a locked file that one commit changes, even if a later commit undoes that. */
function lockAdvice({ commit, newCommits }: LackingObjects): string[] {
  return [
    `If git-lfs answers "Cannot update locked files", run these instead, on the branch that you pushed. Then push again. They keep your commits on the branch ${keptBranch(commit)}, and join them into one.`,
    ...[keepCommand(commit), ...squashCommands(newCommits, [], null)].map(indent),
  ];
}

function leaveOutAdvice(ref: string, { files, newCommits }: LackingObjects): string[] {
  const opening = "If you do not have git-lfs or the real files, leave them out instead";
  if (ref.startsWith("refs/tags/")) {
    return [`${opening}: delete the tag, and push again.`, indent(`git tag -d -- ${shellWord(shortRef(ref))}`)];
  }
  if (!isBranch(ref)) return [];
  const someEarlier = files.largest.earlier || files.count > files.inLastCommit.length;
  const unnamed = someEarlier
    ? " That also drops the files that only earlier commits have, so no command names those."
    : "";
  return [
    `${opening}. These commands join your new commits into one without them.${unnamed} Run them in your clone's top folder, on the branch that you pushed. Then push again.`,
    // The paths are not ignored, or git would pass over the real files when the student adds them.
    ...squashCommands(newCommits, files.inLastCommit, null, { ignore: false }).map(indent),
  ];
}
