/** Opens a repository for its pages. The visitor is admitted and logged just as for a clone. */
import { decide } from "@coursegit/core/decision/decide";
import type { RepoPath } from "@coursegit/core/names";
import { shortRef } from "@coursegit/core/refs";
import { orThrow } from "@coursegit/core/refusal";
import { type Admission, admit } from "@coursegit/gate/access/admit";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { defaultBranch } from "@coursegit/repos/refs";
import { commitOf, requireCommit } from "../content/read.ts";

export interface Browsed extends Admission {
  /** The default branch's short name. */
  branch: string;
  /** What `ref` stands for. Null while the default branch is empty. */
  commit: string | null;
  mayPush: boolean;
}

export async function browse(services: Services, caller: Caller, path: RepoPath, ref?: string): Promise<Browsed> {
  const request = { target: { path }, access: "read", action: "browse", deadlines: true } as const;
  const admission = orThrow(await admit(services, caller, request));
  const { dir, facts } = admission;
  const branch = shortRef(await defaultBranch(dir));
  const commit = ref === undefined ? await commitOf(admission) : await requireCommit(admission, ref);
  return { ...admission, branch, commit, mayPush: decide(facts, "write", new Date()).kind === "allowed" };
}
