/**
 * Answers sshd's AuthorizedKeysCommand. At that point the client has not proved that it holds the key, so nothing goes
 * into the audit log.
 */
import { authorizedKeysLine } from "@coursegit/core/keys/authorized-keys";
import { readPublicKey } from "@coursegit/core/keys/public-key";
import { launcherPath } from "@coursegit/core/settings";
import { isKnownKey } from "../identity/principals.queries.ts";
import { secondsSince } from "../logging/git-step.ts";
import { describeFault } from "../logging/log.ts";
import type { StepVerdict } from "../logging/meter.ts";
import type { LauncherHandler } from "./handler.ts";

export const keysHandler: LauncherHandler<"keys"> = {
  verbs: ["keys"],
  async handle({ db, settings, log, meter }, request) {
    const key = readPublicKey(request.key);
    if (key.kind === "refused") return { result: 0 };
    const line = (command: "shell" | "outage"): string[] => [authorizedKeysLine(launcherPath(settings), key, command)];
    const started = performance.now();
    // Look-ups are counted in the metrics but not logged, because an SSH agent offers every key that it has.
    const count = (verdict: StepVerdict): void => meter?.gitStep("ssh", "key-lookup", verdict, secondsSince(started));
    try {
      const known = await isKnownKey(db, key.fingerprint);
      count(known ? "allowed" : "unauthenticated");
      // A disabled user's key gets in as far as the shell, which can tell them why they are refused.
      return { stdout: known ? line("shell") : [], result: 0 };
    } catch (error) {
      // If we gave no line, the user would see "Permission denied (publickey)" and blame their key. So any key is let
      // in, to a forced command that only reports the outage.
      log.error({ fault: describeFault(error) }, "a key could not be looked up");
      count("outage");
      return { stdout: line("outage"), result: 0 };
    }
  },
};
