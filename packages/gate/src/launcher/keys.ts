/** Answers sshd's AuthorizedKeysCommand. It is asked about keys that are only offered, so it records nothing. */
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
    // Counted, and not logged: an agent offers every key that it has.
    const count = (verdict: StepVerdict): void => meter?.gitStep("ssh", "key-lookup", verdict, secondsSince(started));
    try {
      const known = await isKnownKey(db, key.fingerprint);
      count(known ? "allowed" : "unauthenticated");
      // A disabled user's key gets in as far as the shell, which can tell them why they are refused.
      return { stdout: known ? line("shell") : [], result: 0 };
    } catch (error) {
      // All that sshd can say is "Permission denied (publickey)". This lets any key hear the truth, and nothing else.
      log.error({ fault: describeFault(error) }, "a key could not be looked up");
      count("outage");
      return { stdout: line("outage"), result: 0 };
    }
  },
};
