/** Parses the SSH commands `lock`, `unlock` and `locks`. */
import { NOT_A_PATH } from "./http-request.ts";
import { parsePath, type RepoPath } from "./names.ts";
import { type Refusal, refuse } from "./refusal.ts";

export const LOCK_COMMANDS = {
  lock: ["lock REPO FILE", "lock a file, so that nobody else can push a change to it"],
  unlock: ["unlock REPO FILE", "remove your lock; with --force, an instructor removes anyone's"],
  locks: ["locks REPO", "list the locked files"],
} as const;

export interface LockCommand {
  kind: "file-lock";
  verb: keyof typeof LOCK_COMMANDS;
  path: RepoPath;
  /** Empty for `locks`. */
  file: string;
  force: boolean;
}

const FORCE = /\s(--force|-f)(?=\s|$)/;
/** What comes before the path in a clone URL. */
const SERVER = /^([a-z]+:\/\/[^/]+|[^/:]+:)/;

/** Null if the text is some other command. */
export function parseLockCommand(text: string): LockCommand | Refusal | null {
  const verb = /^(lock|unlock|locks)(?=\s|$)/.exec(text)?.[1] as LockCommand["verb"] | undefined;
  if (!verb) return null;
  const force = FORCE.test(text);
  // The user's own shell has usually taken the quotes off, and ssh joins the words with spaces. So the file is all that
  // follows the repository.
  const words = text.replace(FORCE, "").slice(verb.length).trim();
  const [repo = ""] = words.split(/\s/, 1);
  const file = unquoted(words.slice(repo.length).trim());
  if (repo === "" || (file === "") !== (verb === "locks") || (force && verb !== "unlock")) {
    const next = "REPO is as in the clone URL, like graphics/task1. FILE starts at the repository's top folder.";
    return refuse("invalid", `Write it as: ${LOCK_COMMANDS[verb][0]}`, next);
  }
  const path = parsePath(unquoted(repo).replace(SERVER, ""));
  return path === null ? NOT_A_PATH : { kind: "file-lock", verb, path, file, force };
}

/** Takes off the quoting of someone who expected a shell on the server. */
function unquoted(word: string): string {
  return /^(['"])(.*)\1$/s.exec(word)?.[2] ?? word.replaceAll("\\ ", " ");
}
