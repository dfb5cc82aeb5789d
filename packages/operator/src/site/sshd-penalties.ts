/**
 * OpenSSH 9.8 and later shuts an address out after a few failed logins, and a whole lab may share one address.
 * An older sshd does not start with a line about that, nor with a kind of penalty that it does not know.
 */
import { spawnSync } from "node:child_process";
import { SERVER_PATH } from "@coursegit/gate/process/installation";

/** An unknown key, a wrong user name, and a question about the host key or a passphrase that is declined or left open. */
const EVERYDAY_MISTAKES = ["authfail", "invaliduser", "noauth", "grace-exceeded"];

/** From a value of `PerSourcePenalties` as sshd prints it, such as "crash:90 authfail:5". */
export function everydayPenalties(value: string): { kind: string; seconds: number }[] {
  return value.split(" ").flatMap((item) => {
    const [kind = "", seconds] = item.toLowerCase().split(":");
    return EVERYDAY_MISTAKES.includes(kind) ? [{ kind, seconds: Number(seconds) }] : [];
  });
}

/** The line that lifts these penalties on this machine's sshd. The penalty for crashing it stays. */
export function penaltiesLine(): string {
  // -G needs neither root nor a host key. Every sshd that lacks it also lacks penalties.
  const { stdout } = spawnSync("sshd", ["-G", "-f", "/dev/null"], { env: { PATH: SERVER_PATH }, encoding: "utf8" });
  const [, defaults = ""] = /^PerSourcePenalties (.*)/im.exec(stdout ?? "") ?? [];
  const lifted = everydayPenalties(defaults).map(({ kind }) => `${kind}:0`);
  return lifted.length > 0 ? `PerSourcePenalties ${lifted.join(" ")}` : "# This sshd has no such penalties.";
}
