/** Makes the sample course: its people, their keys, and its starter code. */
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import type { RepoPath } from "@coursegit/core/names";
import { slotPath } from "@coursegit/core/places";
import { NO_COMMIT } from "@coursegit/core/refs";
import { orThrow } from "@coursegit/core/refusal";
import { randomId } from "@coursegit/core/secrets";
import { admit } from "@coursegit/gate/access/admit";
import { hashPassword } from "@coursegit/gate/identity/argon2";
import type { Services } from "@coursegit/gate/services";
import { pushDraft } from "@coursegit/portal/content/upload/push-draft";
import { publish } from "@coursegit/portal/starter/publish";
import { withScratch } from "@coursegit/repos/folders";
import { defaultBranch } from "@coursegit/repos/refs";
import { draftCommit, type NewFile } from "@coursegit/repos/upload/draft";
import { withServices } from "../local-services.ts";
import { operator } from "../operator.ts";
import { writeWhole } from "../site/templates.ts";
import { addSampleCourse, SAMPLE_COURSE, SAMPLE_PEOPLE } from "./sample-course.queries.ts";
import { STARTER_CODE } from "./sample-starter.ts";
import type { Stack } from "./stack.ts";
import { makeSshKey } from "./state.ts";

export const passwordFile = (dir: string): string => join(dir, "sample", "password");
export const keyFile = (dir: string, login: string): string => join(dir, "sample", `${login}.key`);

/** Makes the sample only on the first start, so that what someone has changed or deleted since stays that way. */
export async function makeSample({ dir, info }: Stack): Promise<void> {
  if (existsSync(passwordFile(dir))) return;
  mkdirSync(join(dir, "sample"), { recursive: true, mode: 0o700 });
  const password = randomId(8);
  const keys: Record<string, string> = {};
  for (const { login } of SAMPLE_PEOPLE) {
    makeSshKey(keyFile(dir, login), `${login}'s sample key`);
    keys[login] = readFileSync(`${keyFile(dir, login)}.pub`, "utf8").trim();
  }
  await withServices(info().settingsFile, async (services) => {
    if (!(await addSampleCourse(services.db, await hashPassword(password), keys))) return;
    writeWhole(passwordFile(dir), password, 0o600);
    for (const [task, files] of Object.entries(STARTER_CODE)) await publishFiles(services, task, files);
  });
}

/**
 * Pushes and publishes the files by the same code as a zip upload, so that the source, the record and the version look
 * like a teacher's.
 */
async function publishFiles(services: Services, task: string, texts: Record<string, string>): Promise<void> {
  const [caller, at] = [operator(), new Date()];
  const target = { path: slotPath(SAMPLE_COURSE, task, { kind: "source" }) as RepoPath };
  const repo = orThrow(await admit(services, caller, { target, access: "write", action: "upload" }));
  const files = Object.entries(texts).map(([path, text]): NewFile => {
    const bytes = Buffer.from(text);
    return { path, mode: "100644", size: bytes.length, read: () => Readable.from([bytes]) };
  });
  const author = { name: "Sample Teacher", email: "teacher@uni.example" };
  await withScratch(services.settings.repoRoot, async (scratch) => {
    const commit = { parent: null, files, merge: false, author, at, message: "Write the starter code" };
    const draft = await draftCommit(repo.dir, scratch, commit);
    const update = { ref: await defaultBranch(repo.dir), before: NO_COMMIT, after: draft.commit };
    await pushDraft(services, caller, { repo, draft, update, arrivedAt: at });
  });
  await publish(services, caller, { course: SAMPLE_COURSE, task });
}
