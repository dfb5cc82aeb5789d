/**
 * The rules about the content of a student's push: protected paths, and the sizes of a file, a push and a repository. A
 * path here is its bytes read as Latin-1, because not all paths are UTF-8.
 */
import { type Facts, isStaff } from "../facts.ts";
import { policyOf } from "../places.ts";
import { isBranch, shortRef } from "../refs.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { pathText, restoreCommands, squashCommands } from "../repair-commands.ts";
import { shellWord } from "../shell-word.ts";
import { formatBytes, plural, printable } from "../text.ts";
import { largestFiles, makeRoom } from "./make-room.ts";
import type { ProtectedChanges } from "./push-facts.ts";
import type { RefAction } from "./ref-action.ts";

export function refuseContent(facts: Facts, { ref, change, content }: RefAction): Refusal | null {
  if (change === "delete" || isStaff(facts.principal, facts.place?.role)) return null;
  const { maxFileBytes, maxPushBytes, maxRepoBytes, protectedPaths } = policyOf(facts);
  const { protectedChanges, largeFiles, newCommits, additions, pushBytes = 0, repoBytes = 0 } = content;
  const tooLarge = (what: string, bytes: number, limit: number): string =>
    `${ref}: ${what} is ${formatBytes(bytes)}, over the limit of ${formatBytes(limit)}.`;
  const joined = (without: string[]) => newCommits && squashCommands(newCommits, without, protectedPaths);

  if (protectedChanges) {
    const commands = restoreCommands(protectedChanges, protectedPaths);
    return withCommands(
      { ...protectedRefusal(ref, protectedChanges), protectedPath: true },
      ref,
      "To mend this",
      commands,
    );
  }
  if (maxFileBytes !== null && largeFiles && largeFiles.largest.bytes > maxFileBytes) {
    const { largest, count, inLastCommit } = largeFiles;
    const why = [
      tooLarge(`the file ${shown(largest.path)}`, largest.bytes, maxFileBytes),
      ...(largest.earlier ? ["It is in an earlier commit, which a push sends too."] : []),
      ...(count > 1 ? [`In all, ${count} files are too large.`] : []),
    ];
    const refusal = refuse(
      "too-large",
      why.join(" "),
      "Leave large files out of every commit. You can keep your copies.",
    );
    return withCommands(refusal, ref, "To join your new commits into one without them", joined(inLastCommit));
  }
  const room = Math.min(maxPushBytes ?? Infinity, (maxRepoBytes ?? Infinity) - repoBytes);
  function overRoom(why: string, next: string): Refusal {
    const refusal = refuse("too-large", why + largestFiles(additions), next);
    const advice = additions && newCommits && makeRoom(additions, newCommits, room);
    return withCommands(refusal, ref, advice?.purpose ?? "", advice?.commands);
  }
  if (maxPushBytes !== null && pushBytes > maxPushBytes) {
    const next = "Push fewer commits at a time, or leave out files that you do not need.";
    return overRoom(tooLarge("this push", pushBytes, maxPushBytes), next);
  }
  if (maxRepoBytes !== null && pushBytes > 0 && repoBytes + pushBytes > maxRepoBytes) {
    const why = tooLarge("with this push the repository", repoBytes + pushBytes, maxRepoBytes);
    const next =
      room > 0
        ? "Ask your instructor for more room, or leave out new files that you do not need."
        : "The repository is full, so ask your instructor for more room.";
    return overRoom(why, `${next} All versions that were pushed before still count, so deleting a file frees no room.`);
  }
  return null;
}

const shown = (path: string): string => printable(pathText(path), 300);

function protectedRefusal(ref: string, { first, count }: ProtectedChanges): Refusal {
  const how = {
    added: "The file is new, and nothing may be added there.",
    changed: "The file differs from the one that you were given.",
    deleted: "The file is missing.",
  }[first.how];
  const others = count > 1 ? ` This push also changes ${plural(count - 1, "other protected file")}.` : "";
  return refuse(
    "forbidden",
    `${ref} changes ${shown(first.path)}, a protected path that students may not change. ${how}${others}`,
    "Keep protected files as you were given them, and leave out any that you or your tools have added.",
  );
}

/** Adds the commands that mend the push. `purpose` starts the sentence that introduces them. */
function withCommands(refusal: Refusal, ref: string, purpose: string, commands?: string[]): Refusal {
  const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
  if (ref.startsWith("refs/tags/")) {
    const advice = "A tag cannot be mended. Delete yours, push again, and tag a commit that was accepted:";
    return { ...refusal, terminal: [advice, ...indented([`git tag -d -- ${shellWord(shortRef(ref))}`])] };
  }
  if (!commands || !isBranch(ref)) return refusal;
  const advice = `${purpose}, run these in your clone's top folder, on the branch that you pushed. Then push again.`;
  return { ...refusal, terminal: [advice, ...indented(commands)] };
}
