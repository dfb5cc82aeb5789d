/** Opens a repository for its pages, through the same gate as a clone. */
import { decide } from "@coursegit/core/decision/decide";
import { quoted } from "@coursegit/core/fields";
import type { RepoPath } from "@coursegit/core/names";
import { shortRef } from "@coursegit/core/refs";
import { fail, insist } from "@coursegit/core/refusal";
import { resolveRevision } from "@coursegit/repos/content/revisions";
import { defaultBranch } from "@coursegit/repos/refs";
import { type Admission, admit } from "./admit.ts";
import { starterToFollow } from "./open-repository.ts";
import type { Caller, Services } from "./services.ts";

export interface Browsed extends Admission {
  /** The default branch's short name. */
  branch: string;
  /** What `ref` stands for. Null while the default branch is empty. */
  commit: string | null;
  mayPush: boolean;
}

export async function browse(services: Services, caller: Caller, path: RepoPath, ref?: string): Promise<Browsed> {
  const request = { target: { path }, access: "read", action: "browse", deadlines: true } as const;
  const admission = insist(await admit(services, caller, request));
  const { dir, facts } = admission;
  const branch = shortRef(await defaultBranch(dir));
  // A page leaves the branch where it is, but shows what a clone would get.
  const pending = (ref ?? branch) === branch ? await starterToFollow(services, admission, facts) : null;
  const commit = pending?.to ?? (await resolveRevision(dir, ref));
  if (ref !== undefined && commit === null) {
    fail("not-found", `${facts.name} has no branch, tag or commit ${quoted(ref)}.`, "Check the spelling.");
  }
  return { ...admission, branch, commit, mayPush: decide(facts, "write", new Date()).kind === "allowed" };
}
