/** What `ssh git@host lock`, `unlock` and `locks` do and print. */
import type { UserPrincipal } from "@coursegit/core/facts";
import type { LauncherReply } from "@coursegit/core/launcher-protocol";
import type { LockCommand } from "@coursegit/core/lock-command";
import { fullName, zoneOf } from "@coursegit/core/places";
import { Refused } from "@coursegit/core/refusal";
import { columns, printable } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import type { Caller } from "../identity/caller.ts";
import type { Services } from "../services.ts";
import { alreadyLocked, onlyActive, readLocks, removeLocks, takeLock } from "./file-locks.ts";

const shown = (path: string): string => printable(path, 1000);

export async function runLockCommand(
  services: Services,
  caller: Caller & { principal: UserPrincipal },
  { verb, path, file, force }: LockCommand,
): Promise<Omit<LauncherReply, "result">> {
  if (verb === "unlock") {
    const [lock] = await removeLocks(services, caller, { path }, { path: file }, force);
    const whose = lock.userId === caller.principal.id ? "" : `, which ${printable(lock.login)} had locked`;
    return { stdout: [`Unlocked ${shown(lock.path)}${whose}.`] };
  }
  if (verb === "lock") {
    const attempt = await takeLock(services, caller, { path }, file);
    const { facts, lock, created, held, fileExists } = attempt;
    if (!held) throw new Refused(alreadyLocked(attempt));
    const note = "The default branch has no file of exactly this name. If it is not a new file, check the spelling.";
    return {
      stdout: [`${created ? "Locked" : "You have already locked"} ${shown(lock.path)} in ${fullName(facts)}.`],
      stderr: fileExists ? [] : [note],
    };
  }
  const { facts, locks, showsHolders } = await readLocks(services, caller, { path });
  const rows = (await onlyActive(services, facts, locks)).map(({ login, createdAt, path }) => [
    ...(showsHolders ? [printable(login)] : []),
    formatTime(createdAt, zoneOf(facts)),
    shown(path),
  ]);
  return rows.length > 0 ? { stdout: columns(rows) } : { stderr: [`No file of ${fullName(facts)} is locked.`] };
}
