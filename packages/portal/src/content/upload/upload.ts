/** Makes one commit of a zip, and pushes it. */

import { join } from "node:path";
import { sealOf, type TaskStanding } from "@coursegit/core/facts";
import { sharedQueue } from "@coursegit/core/fair-queue";
import { checkText, quoted } from "@coursegit/core/fields";
import { fullName } from "@coursegit/core/places";
import { isBranch, isRefName, MAX_REF_BYTES, NO_COMMIT, shortRef } from "@coursegit/core/refs";
import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import { staffOnlyAmong } from "@coursegit/core/staff-only";
import { type Admission, admit } from "@coursegit/gate/access/admit";
import type { RepoName } from "@coursegit/gate/access/facts.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { withScratch } from "@coursegit/repos/folders";
import { draftCommit, type NewCommit } from "@coursegit/repos/upload/draft";
import { visibleProfile } from "../../accounts/profile.ts";
import { findUser } from "../../accounts/users.queries.ts";
import { authorizeTask } from "../../frame/authorize.ts";
import { stillSignedIn } from "../../frame/uploads.ts";
import { addVersion } from "../../starter/publish.ts";
import { staffOnlyPaths } from "../../starter/versions.queries.ts";
import { withPointers } from "./lfs.ts";
import { pushDraft } from "./push-draft.ts";
import { spool, type UploadBody } from "./spool.ts";
import { startingPoint, timeOfUpload } from "./starting-point.ts";
import type { Uploaded, UploadOptions } from "./upload.shapes.ts";
import { wrapperOf, wrapperWarnings } from "./wrapper.ts";
import type { ZipContents } from "./zip.ts";

const BUILT_ON_LATER_PUSH =
  "The branch moved while this upload waited for its turn. The upload builds on that commit, and so has its time.";

/** An upload's time is taken before it joins this queue, so even a long wait makes nobody late. */
const unpacking = sharedQueue(4, "uploads", 300);

export async function uploadZip(
  services: Services,
  asker: Caller,
  target: RepoName,
  options: UploadOptions,
  body: UploadBody,
): Promise<Uploaded> {
  const { settings } = services;
  const named = options.branch === undefined ? null : checkBranch(options.branch);
  checkText("message", options.message?.replace(/[\r\n\t]/g, " "), 2000);
  if (!options.publish && (options.dryRun || options.tree !== undefined)) {
    throwRefusal(
      "invalid",
      "A dry run and its tree are for an upload that publishes.",
      "Add publish, or leave them out.",
    );
  }
  const repo = orThrow(await admit(services, asker, { target, access: "write", action: "upload" }));
  if (options.publish) await taskToPublish(services, asker, repo);

  return withScratch(settings.repoRoot, async (scratch) => {
    await spool(settings, body, join(scratch, "zip"));
    // The branch is read before the clock, so its commit was certainly there at that time.
    const { parent } = await startingPoint(services, repo, named);
    const arrival = { parent, at: new Date() };
    const { withZip } = await import("./zip.ts");
    const leave = await unpacking.enter();
    return withZip(join(scratch, "zip"), { ...settings, encoding: options.encoding }, async (zipped) => {
      const caller = await stillSignedIn(services, asker);
      return commitZip(services, caller, { repo, named, zipped, scratch, arrival }, options);
    }).finally(leave);
  });
}

interface Received {
  repo: Admission;
  /** The branch that the caller asked for. */
  named: string | null;
  zipped: ZipContents;
  scratch: string;
  arrival: { at: Date; parent: string | null };
}

async function commitZip(
  services: Services,
  caller: Caller,
  { repo, named, zipped, scratch, arrival }: Received,
  options: UploadOptions,
): Promise<Uploaded> {
  const { merge = false, message = "Upload a zip file", unwrap, dryRun, tree } = options;
  const { place } = repo.facts;
  const standing = options.publish ? await taskToPublish(services, caller, repo) : null;
  const staffOnly = place?.task && place.slot.kind === "source" ? await staffOnlyPaths(services.db, place.task.id) : "";
  const { ref, before, parent } = await startingPoint(services, repo, named);
  const arrivedAt = await timeOfUpload(services, repo, arrival, parent);

  const zippedPaths = zipped.files.map(({ path }) => path);
  const unwrapped = await wrapperOf(repo, { paths: zippedPaths, parent, merge, unwrap, staffOnly });
  const files = zipped.files.map((file) => ({ ...file, path: file.path.slice(unwrapped ? unwrapped.length + 1 : 0) }));
  const paths = files.map(({ path }) => path);
  if (standing && !merge && paths.every(staffOnlyAmong(staffOnly, paths))) {
    throwRefusal("conflict", "No file of the zip would be published.", "Add files, or mark fewer paths as staff-only.");
  }
  const author = await authorOf(services, caller);
  const wanted = { parent, files, merge, author, message, at: arrivedAt };
  const { enclosed, ...lfs } = await withPointers(services, repo, scratch, wanted);
  const draft = await draftCommit(repo.dir, scratch, { ...wanted, files: lfs.files });
  // The content of a pointer that had none is new work too, so it is pushed and gets its time.
  const changed = !before || draft.changed || enclosed.size > 0;
  const commit = changed ? draft.commit : before;
  const branch = shortRef(ref);
  const warnings = [
    ...(zipped.guess ? [zipped.guess.warning] : []),
    ...(unwrapped ? [] : await wrapperWarnings(repo, { paths, parent, unwrap, staffOnly })),
    ...lfs.warnings,
    ...(changed && arrivedAt > arrival.at ? [BUILT_ON_LATER_PUSH] : []),
  ];
  const guessedEncoding = zipped.guess?.encoding ?? null;
  const summary = {
    branch,
    commit,
    changed,
    files: files.length,
    unwrapped,
    leftOut: zipped.leftOut,
    guessedEncoding,
    warnings,
  };

  // The draft's folder holds the new commit and borrows all other objects, so it can be published from.
  const source = { dir: draft.dir, commit, sourceCommit: commit, branch, enclosed: [...enclosed.values()] };
  if (standing && (dryRun || tree !== undefined)) {
    // Check `tree` before a real upload too. If the files differ from the dry run's, the upload is refused before
    // anything is pushed.
    const published = await addVersion(services, caller, standing, source, { dryRun: true, tree });
    if (dryRun) return { ...summary, receipt: [], published };
  }
  const update = { ref, before: before ?? NO_COMMIT, after: commit };
  const receipt = changed
    ? await pushDraft(services, caller, { repo, draft, update, arrivedAt, enclosed, merge, unwrapped })
    : [];
  if (!standing) return { ...summary, receipt };
  return { ...summary, receipt, published: await addVersion(services, caller, standing, source, { tree }) };
}

function checkBranch(name: string): string {
  const ref = name.startsWith("refs/") ? name : `refs/heads/${name}`;
  const fits = isRefName(ref) && isBranch(ref) && Buffer.byteLength(ref) <= MAX_REF_BYTES;
  if (fits && !/^(-|HEAD$)/.test(shortRef(ref))) return ref;
  throwRefusal(
    "invalid",
    `${quoted(name)} is not a name for a branch.`,
    "Give one like main, or none for the default branch.",
  );
}

async function taskToPublish(services: Services, caller: Caller, { facts }: Admission): Promise<TaskStanding> {
  const { place } = facts;
  if (!place?.task || place.slot.kind !== "source") {
    const why = `${fullName(facts)} is not the source of a task, so it cannot be published.`;
    throwRefusal("invalid", why, "Upload to COURSE/TASK/_source, or leave publish out.");
  }
  return authorizeTask(services, caller, { course: place.course.name, task: place.task.name }, "change");
}

async function authorOf({ db }: Services, { principal }: Caller): Promise<NewCommit["author"]> {
  const found = principal.kind === "user" ? await findUser(db, principal.login) : null;
  const user = found && (await visibleProfile(db, sealOf(principal), found));
  const login = user?.login ?? "admin";
  return { name: user?.name?.trim() || login, email: user?.email ?? `${login}@coursegit.invalid` };
}
