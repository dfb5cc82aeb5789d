/** What the content routes take and give. */
import { checkPath, checkRepoId } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import type { RepoName } from "@coursegit/gate/access/facts.queries";
import { FILE_CHANGES } from "@coursegit/repos/content/diff";
import { decodePath, encodePath } from "@coursegit/repos/content/paths";
import { ENTRY_TYPES } from "@coursegit/repos/content/tree";
import { z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { textOrNull } from "../frame/api/shapes.ts";

/** Spread into a query. */
export const repository = {
  repo: z.string().optional().describe("The repository's ID. Give this or path."),
  path: z.string().optional().describe("As in its clone URL. A student's short path leads to their own."),
};

export function targetOf({ repo, path }: { repo?: string; path?: string }): RepoName {
  if (repo !== undefined && path === undefined) return { id: checkRepoId(repo) };
  if (path !== undefined && repo === undefined) return { path: checkPath(path) };
  throwRefusal(
    "invalid",
    "The repository must be named once.",
    "Give either repo, its ID, or path. A file in it is file.",
  );
}

export const revision = z.string().optional().describe("A branch, a tag or a hash. The default branch where left out.");
export const file = z.string().describe("A path within the repository. It may be any bytes, percent-encoded.");

/**
 * The parameter `file`, as bytes. It is taken from the raw URL, because the parsed query cannot hold a name that is not
 * UTF-8.
 */
export function fileIn({ req }: Context): Buffer {
  const [, encoded = ""] = /[?&]file=([^&#]+)/.exec(req.url) ?? [];
  return decodePath(encoded.replaceAll("+", " "));
}

export function withFileNames<Item extends { path: Buffer }>(item: Item): Item & { file: string; encodedFile: string } {
  return { ...item, file: item.path.toString(), encodedFile: encodePath(item.path) };
}

const names = {
  file: z.string().describe("Its path. Bytes that are not UTF-8 show as U+FFFD."),
  encodedFile: z.string().describe("The exact path, to be put in a query as it is."),
};

export const Ref = z
  .object({ ref: z.string(), name: z.string(), kind: z.enum(["branch", "tag"]), commit: z.string() })
  .openapi("Ref");

const signature = z.object({
  name: z.string(),
  email: z.string(),
  date: textOrNull.describe("By the writer's own clock. For when it was pushed, see /pushes."),
});

export const Commit = z
  .object({
    id: z.string(),
    parents: z.array(z.string()),
    author: signature,
    committer: signature,
    title: z.string(),
    message: z.string(),
  })
  .openapi("Commit");

const largeFile = z
  .object({
    oid: z.string().describe("The SHA-256 of its content."),
    size: z.int(),
    missing: z.boolean().describe("The repository has only the pointer."),
  })
  .nullable();

export const TreeEntry = z
  .object({
    ...names,
    type: z.enum(ENTRY_TYPES),
    mode: z.string(),
    id: z.string(),
    size: z.int().nullable(),
    largeFile: largeFile.describe("Set for a Git LFS pointer. The fields id and size stay those of the pointer."),
  })
  .openapi("Entry");

const lines = z.int().nullable().describe("Null for a binary file.");

export const ChangedFile = z
  .object({
    ...names,
    change: z.enum(FILE_CHANGES),
    renamedFrom: z.object(names).nullable(),
    additions: lines,
    deletions: lines,
    oldLargeFile: largeFile.describe("Set if the file was a Git LFS pointer before."),
    largeFile: largeFile.describe("Set if it is one afterwards. The counts of lines are those of the pointer."),
  })
  .openapi("ChangedFile");
