/** The local stack's sshd serves the account that runs it, and some accounts cannot log in. */
import { userInfo } from "node:os";
import { hasExpired, isLocked, runsCommands } from "../site/accounts.ts";

/** Why SSH commands would fail for this account, and what to do about it. Null if they work. */
export function sshObstacle(): string | null {
  const { username, uid, shell } = userInfo();
  const reasons: [isSo: boolean, reason: string, option: string][] = [
    [!runsCommands(shell ?? ""), `has the shell ${shell}, which runs no commands`, "--shell /bin/sh"],
    // For a locked root the stack turns PAM on, which admits keys. Only root can use PAM.
    [uid !== 0 && isLocked(username), "is locked", "--password '*'"],
    [hasExpired(username), "has expired", "--expiredate ''"],
  ];
  const found = reasons.filter(([isSo]) => isSo);
  if (found.length === 0) return null;
  return [
    `SSH will not work, because the account ${username} ${found.map(([, reason]) => reason).join(", and ")}. HTTPS works.`,
    "To try SSH, start coursegit from another account, or run this as root and start it again:",
    "",
    `  usermod ${found.map(([, , option]) => option).join(" ")} ${username}`,
  ].join("\n");
}
