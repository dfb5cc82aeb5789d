/** Git's ref names, and the ref updates of a push. */
import { isCommitId } from "./names.ts";
import { type Refusal, refuse } from "./refusal.ts";

/** What git gives as the old value of a ref that is created, and as the new value of one that is deleted. */
export const NO_COMMIT = "0".repeat(40);
export const MAIN_REF = "refs/heads/main";
export const STARTER_REF = "refs/heads/starter";
/** Holds every commit that a rewind or a deletion left behind, so that `git gc` spares it. */
export const KEPT_REFS = "refs/kept";
export const MAX_REF_BYTES = 255;
export const MAX_REFS_PER_PUSH = 5000;

export const REF_CHANGES = ["create", "update", "rewind", "delete"] as const;
export type RefChange = (typeof REF_CHANGES)[number];

export interface RefUpdate {
  ref: string;
  before: string;
  after: string;
}

/** Reads what git gives a receive hook: `<before> <after> <ref>` on each line. */
export function parseRefUpdates(input: string): { kind: "updates"; updates: RefUpdate[] } | Refusal {
  const lines = input.split("\n").filter((line) => line !== "");
  if (lines.length > MAX_REFS_PER_PUSH) {
    const why = `This push changes ${lines.length} refs, and the limit is ${MAX_REFS_PER_PUSH}.`;
    return refuse("too-large", why, "Push them in several parts.");
  }
  const updates: RefUpdate[] = [];
  for (const line of lines) {
    const [before = "", after = "", ref = "", ...rest] = line.split(" ");
    if (!isCommitId(before) || !isCommitId(after) || !isRefName(ref) || rest.length > 0) {
      return refuse("invalid", "This push names a ref that git does not allow.", "Check it with git check-ref-format.");
    }
    updates.push({ ref, before, after });
  }
  if (new Set(updates.map(({ ref }) => ref)).size < updates.length) {
    return refuse("invalid", "This push names one ref twice.", "Push each ref once.");
  }
  return { kind: "updates", updates };
}

/** The rules of git-check-ref-format(1), for a full name. Such a name is also a safe relative path. */
export function isRefName(ref: string): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: git forbids exactly these
  if (!ref.startsWith("refs/") || /[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\.$/.test(ref)) return false;
  return ref.split("/").every((part) => part !== "" && !part.startsWith(".") && !part.endsWith(".lock"));
}

export function isBranch(ref: string): boolean {
  return ref.startsWith("refs/heads/");
}

export function shortRef(ref: string): string {
  return ref.replace(/^refs\/(heads|tags)\//, "");
}

/**
 * The command to advise for merging the server's branch. A plain `git pull` refuses diverged branches until the user
 * has configured how to join them.
 */
export function pullCommand(branch: string): string {
  // A branch's name may hold characters that a shell would act on.
  const name = /^\w[\w./-]*$/.test(shortRef(branch)) ? shortRef(branch) : "BRANCH";
  return `git pull --no-rebase origin ${name}`;
}
