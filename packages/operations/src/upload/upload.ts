/** Makes one commit of a zip, and pushes it. */
import { join } from "node:path";
import { sealOf } from "@coursegit/core/facts";
import { checkText, quoted } from "@coursegit/core/fields";
import { gate } from "@coursegit/core/gate";
import { pathMatcher } from "@coursegit/core/globs";
import { fullName, starterOf } from "@coursegit/core/places";
import { isBranch, isRefName, MAX_REF_BYTES, NO_COMMIT, shortRef } from "@coursegit/core/refs";
import { fail, insist } from "@coursegit/core/refusal";
import type { RepoName } from "@coursegit/db/facts";
import { principalOf } from "@coursegit/db/principals";
import { staffOnlyPaths } from "@coursegit/db/starter-versions";
import { findUser } from "@coursegit/db/users";
import { findEntry } from "@coursegit/repos/content/tree";
import { withScratch } from "@coursegit/repos/folders";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { draftCommit, type NewCommit, type NewFile } from "@coursegit/repos/upload/draft";
import { type Admission, admit } from "../admit.ts";
import { authorizeTask, type TaskName } from "../authorize.ts";
import { type Published, publish } from "../publish.ts";
import type { Caller, Services } from "../services.ts";
import { seenBy } from "../sign-in/profile.ts";
import { pushDraft } from "./push-draft.ts";
import { type Body, spool } from "./spool.ts";

export interface UploadOptions {
  branch?: string;
  message?: string;
  /** Keeps the files that the zip lacks. */
  merge?: boolean;
  /** Whether to take the files out of a folder that holds them all. Left out, it is decided from the branch. */
  unwrap?: boolean;
  encoding?: string;
  publish?: boolean;
}

export interface Uploaded {
  branch: string;
  commit: string;
  changed: boolean;
  files: number;
  unwrapped: string | null;
  leftOut: string[];
  receipt: string[];
  published?: Published;
}

/** An upload has its time before it waits, so the wait can be long. */
const unpacking = gate(4, "uploads", 300);

export async function uploadZip(
  services: Services,
  asker: Caller,
  target: RepoName,
  options: UploadOptions,
  body: Body,
): Promise<Uploaded> {
  const { settings } = services;
  const at = new Date();
  const named = options.branch === undefined ? null : checkBranch(options.branch);
  checkText("message", options.message?.replace(/[\r\n\t]/g, " "), 2000);
  const repo = insist(await admit(services, asker, { target, access: "write", action: "upload", at }));
  const task = options.publish ? await taskToPublish(services, asker, repo) : null;

  const uploaded = await withScratch(settings.repoRoot, async (scratch) => {
    await spool(settings, body, join(scratch, "zip"));
    const arrivedAt = new Date();
    const { withZip } = await import("./zip.ts");
    const leave = await unpacking();
    return withZip(join(scratch, "zip"), { ...settings, encoding: options.encoding }, async (zipped) => {
      const caller = await stillSignedIn(services, asker);
      const { ref, before, parent } = await startingPoint(repo, named);
      const unwrapped = await wrapperOf(repo, parent, zipped.files, options);
      const files = zipped.files.map((file) => ({
        ...file,
        path: file.path.slice(unwrapped ? unwrapped.length + 1 : 0),
      }));
      if (task && !options.merge && files.every(({ path }) => task.isStaffOnly(path))) {
        fail("conflict", "No file of the zip would be published.", "Add files, or mark fewer paths as staff-only.");
      }
      const { merge = false, message = "Upload a zip file" } = options;
      const author = await authorOf(services, caller);
      const draft = await draftCommit(repo.dir, scratch, { parent, files, merge, author, message, at: arrivedAt });
      const summary = { branch: shortRef(ref), files: files.length, unwrapped, leftOut: zipped.leftOut };
      if (before && !draft.changed) return { ...summary, commit: before, changed: false, receipt: [] };
      const update = { ref, before: before ?? NO_COMMIT, after: draft.commit };
      const receipt = await pushDraft(services, caller, { repo, draft, update, arrivedAt });
      return { ...summary, commit: draft.commit, changed: true, receipt };
    }).finally(leave);
  });
  return task ? { ...uploaded, published: await publish(services, asker, task, uploaded.commit) } : uploaded;
}

function checkBranch(name: string): string {
  const ref = name.startsWith("refs/") ? name : `refs/heads/${name}`;
  const fits = isRefName(ref) && isBranch(ref) && Buffer.byteLength(ref) <= MAX_REF_BYTES;
  if (fits && !/^(-|HEAD$)/.test(shortRef(ref))) return ref;
  fail("invalid", `${quoted(name)} is not a name for a branch.`, "Give one like main, or none for the default branch.");
}

async function taskToPublish(
  services: Services,
  caller: Caller,
  { facts }: Admission,
): Promise<TaskName & { isStaffOnly(path: string): boolean }> {
  const { place } = facts;
  if (!place?.task || place.slot.kind !== "source") {
    const why = `${fullName(facts)} is not the source of a task, so it cannot be published.`;
    fail("invalid", why, "Upload to COURSE/TASK/_source, or leave publish out.");
  }
  const name = { course: place.course.name, task: place.task.name };
  await authorizeTask(services, caller, name, "change");
  return { ...name, isStaffOnly: pathMatcher(await staffOnlyPaths(services.db, place.task.id)) };
}

/** A body can take long to arrive. */
async function stillSignedIn({ db }: Services, caller: Caller): Promise<Caller> {
  if (caller.principal.kind !== "user") return caller;
  const principal = await principalOf(db, caller.principal.credential);
  if (!principal) fail("unauthenticated", "Your token was removed during this upload.", "Upload with another one.");
  return { ...caller, principal };
}

/** A new branch starts from the default branch, or else from the starter code. */
async function startingPoint({ dir, facts }: Admission, named: string | null) {
  const main = await defaultBranch(dir);
  const ref = named ?? main;
  const before = await readRef(dir, ref);
  return { ref, before, parent: before ?? (await readRef(dir, main)) ?? starterOf(facts)?.commit ?? null };
}

/** Zipping a folder wraps all files in it. One that the branch has too, such as src, is part of the work. */
async function wrapperOf(
  { dir }: Admission,
  parent: string | null,
  files: NewFile[],
  { unwrap, merge }: UploadOptions,
): Promise<string | null> {
  const [folder = ""] = files[0]?.path.split("/") ?? [];
  if (!(unwrap ?? !merge) || !files.every(({ path }) => path.startsWith(`${folder}/`))) return null;
  const known = !unwrap && parent && (await findEntry(dir, parent, Buffer.from(folder)))?.type === "folder";
  return known ? null : folder;
}

async function authorOf({ db }: Services, { principal }: Caller): Promise<NewCommit["author"]> {
  const found = principal.kind === "user" ? await findUser(db, principal.login) : null;
  const user = found && (await seenBy(db, sealOf(principal), found));
  const login = user?.login ?? "admin";
  return { name: user?.name?.trim() || login, email: user?.email ?? `${login}@coursegit.invalid` };
}
