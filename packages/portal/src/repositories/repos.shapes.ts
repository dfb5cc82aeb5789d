/** A repository in the API: what a request may set, and what a reply shows. */
import { ACCESSES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { moment, textOrNull } from "../frame/api/shapes.ts";

export const Repo = z
  .object({
    id: z.string(),
    path: textOrNull.describe("What reaches it in a clone URL."),
    public: z.boolean(),
    defaultBranch: z.string(),
    branchChosen: z.boolean().describe("Whether staff have set the default branch."),
    course: textOrNull,
    task: textOrNull,
    kind: z.enum(["source", "shared", "user", "group"]).nullable(),
    owner: textOrNull,
    createdAt: moment,
  })
  .openapi("Repo");

export const AclEntry = z.object({ login: z.string(), access: z.enum(ACCESSES) }).openapi("AclEntry");

export const repoChanges = {
  path: z.string().nullish(),
  public: z.boolean().optional(),
  defaultBranch: z.string().optional().describe("What a clone checks out, and whose pushes count as the submission."),
  course: z.string().optional().describe("With task and owner: which of a course's repositories gets this ID."),
  task: z.string().nullish(),
  owner: z.string().nullish().describe("A student, a group or _source. None for a shared repository."),
};

/** `course`, `task` and `owner` are fixed once the repository is made. */
export type RepoChanges = z.output<z.ZodObject<typeof repoChanges>>;
