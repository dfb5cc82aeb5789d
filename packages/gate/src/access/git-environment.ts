/** What git needs in its environment to serve an admitted request. nginx/locations.conf sets the same for HTTP. */
import { access, constants } from "node:fs/promises";
import { join } from "node:path";
import type { Moved } from "@coursegit/core/aliases";
import { formatPass } from "@coursegit/core/pass";
import type { Settings } from "@coursegit/core/settings";
import { SYSTEM_PATH } from "@coursegit/repos/git";
import type { Caller } from "../identity/caller.ts";

export const HOOKS = ["pre-receive", "post-receive"];

/** Our configuration comes in as if from the command line, so that no repository's own can override it. */
export function gitEnvironment({ siteDir }: Settings): Record<string, string> {
  return {
    PATH: SYSTEM_PATH,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "include.path",
    GIT_CONFIG_VALUE_0: join(siteDir, "gitconfig"),
  };
}

/** Throws if a hook or our git configuration is missing. Git would skip it in silence, and take the push unchecked. */
export async function requireHooks({ siteDir }: Settings): Promise<void> {
  await Promise.all([
    access(join(siteDir, "gitconfig"), constants.R_OK),
    ...HOOKS.map((hook) => access(join(siteDir, "hooks", hook), constants.X_OK)),
  ]);
}

/** The value of CG_PASS for a push. */
export async function issuePass(
  settings: Settings,
  { principal, ...origin }: Caller,
  repoId: string,
  moved?: Moved,
): Promise<string> {
  if (principal.kind === "anonymous") throw new Error("an anonymous push was admitted");
  await requireHooks(settings);
  const credential = principal.kind === "admin" ? principal : principal.credential;
  return formatPass({
    ...origin,
    credential,
    repoId,
    admittedAt: Date.now(),
    moved,
  });
}
