/** Parses the command of an SSH session into a git service or one of a few text commands. No shell ever sees it. */
import { type GitService, NOT_A_PATH } from "./http-request.ts";
import { type LfsAuthenticate, parseLfsCommand } from "./lfs-request.ts";
import { LOCK_COMMANDS, type LockCommand, parseLockCommand } from "./lock-command.ts";
import { parsePath, type RepoPath } from "./names.ts";
import { type Refusal, refuse } from "./refusal.ts";

export const TEXT_COMMANDS = {
  info: "list the repositories that you can reach",
  status: "show your deadlines and what you have submitted",
  token: "make a short-lived token, to use as an HTTPS password on a lab computer",
  web: "print a link that signs you in to the web pages, once",
  help: "show this list",
} as const;

export type TextCommand = keyof typeof TEXT_COMMANDS;

export type SshCommand =
  | { kind: "git"; service: GitService; path: RepoPath }
  | { kind: "word"; word: TextCommand }
  | LfsAuthenticate
  | LockCommand;

const GIT_COMMAND = /^git[- ](upload-pack|receive-pack|upload-archive) +(?:'([^']*)'|"([^"]*)"|(\S+))$/;

export function parseSshCommand(text: string): SshCommand | Refusal {
  const command = text.length > 1024 ? "too long" : text.trim() || "info";
  if (Object.hasOwn(TEXT_COMMANDS, command)) return { kind: "word", word: command as TextCommand };
  const lfs = parseLfsCommand(command);
  if (lfs) return lfs;
  const lockCommand = parseLockCommand(command);
  if (lockCommand) return lockCommand;

  const match = GIT_COMMAND.exec(command);
  if (!match) {
    const words = Object.keys({ ...TEXT_COMMANDS, ...LOCK_COMMANDS }).join(", ");
    return refuse("invalid", "This server offers git and no shell.", `Besides git, you can run: ${words}.`);
  }
  const path = parsePath(match[2] ?? match[3] ?? match[4] ?? "");
  return path === null ? NOT_A_PATH : { kind: "git", service: match[1] as GitService, path };
}

/** In `git@host:2222/course/task.git` the number is part of the path, which is rarely what was meant. */
export function portHint(path: RepoPath): string | null {
  const [, port, rest] = /^(\d{2,5})\/(.+)$/.exec(path) ?? [];
  return port ? `If ${port} is the port, write the address as ssh://USER@HOST:${port}/${rest}.git.` : null;
}
