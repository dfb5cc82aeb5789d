/** What the `option` and `config` lines of one repository mean for access. */
import { REF_CHANGES, type RefChange } from "@coursegit/core/refs";
import type { Setting } from "./conf.ts";
import type { Report } from "./report.ts";

export interface RepoSettings {
  denyRules: boolean;
  createIsC: boolean;
  deleteIsD: boolean;
  /** The line that switched the check of merge commits on. */
  mergeCheck: Setting | undefined;
  /** What git itself refused on every branch. */
  refusedOnBranches: RefChange[];
  /** A program judged each push. */
  hasVeto: boolean;
}

const OPTION = "gitolite-options.";
const GIT_REFUSALS = new Map<string, RefChange>([
  ["receive.denynonfastforwards", "rewind"],
  ["receive.denydeletes", "delete"],
]);

export function readSettings(repo: string, settings: Setting[], report: Report): RepoSettings {
  // The last line for a key counts, and an empty value unsets it.
  const last = [...new Map(settings.map((setting) => [setting.key, setting])).values()];
  const inForce = last.filter(({ value }) => value !== "" && value !== "0");
  const option = (name: string): Setting | undefined => inForce.find(({ key }) => key === OPTION + name);
  const refused = new Set<RefChange>();
  let hasVeto = false;

  for (const { key, value, origin } of inForce) {
    const name = key.startsWith(OPTION) ? key.slice(OPTION.length) : "";
    const refusal = GIT_REFUSALS.get(key.toLowerCase());
    if (["deny-rules", "CREATE_IS_C", "DELETE_IS_D", "MERGE_CHECK"].includes(name)) continue;
    if (refusal && !/^(false|no|off)$/i.test(value)) {
      refused.add(refusal);
      report.add(origin, "repositories have no git config of their own", `a ref rule denies ${refusal}`, repo);
    } else if (/^hook\.(pre-receive|update)/.test(name)) {
      hasVeto = true;
      const instead = "nobody may push. Make it a trigger, remove the line, and import again";
      report.add(origin, "this hook could refuse a push, and does not run here", instead, repo);
    } else if (name.startsWith("hook.")) {
      report.add(origin, "repositories have no hooks of their own", "it is left out. Use a webhook or a trigger");
    } else if (name.startsWith("mirror.")) {
      report.add(
        origin,
        "mirrors need a URL and a credential",
        "nothing is copied. Set one up with coursegit mirrors add",
      );
    } else {
      report.add(origin, name ? "coursegit has no such option" : "repositories have no git config", "it is left out");
    }
  }
  return {
    denyRules: option("deny-rules") !== undefined,
    createIsC: option("CREATE_IS_C") !== undefined,
    deleteIsD: option("DELETE_IS_D") !== undefined,
    mergeCheck: option("MERGE_CHECK"),
    refusedOnBranches: REF_CHANGES.filter((change) => refused.has(change)),
    hasVeto,
  };
}
