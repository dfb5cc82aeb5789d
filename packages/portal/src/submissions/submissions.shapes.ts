/** Submissions in the API: what a request may set, and what a reply shows. */
import { NOTE_KINDS } from "@coursegit/core/submission-notes";
import { STATES } from "@coursegit/core/submission-state";
import { z } from "@hono/zod-openapi";
import { deadlines, momentOrNull, pageOf, textOrNull } from "../frame/api/shapes.ts";

export const state = z.enum(STATES);
export const notes = z.array(z.object({ kind: z.enum(NOTE_KINDS), text: z.string() }).openapi("Note"));

export const Submission = z
  .object({
    owner: z.string(),
    commit: textOrNull.describe("Null where nothing was pushed."),
    pushedAt: momentOrNull,
    late: z.boolean(),
    pushedBy: textOrNull,
    ref: textOrNull,
    members: z.array(z.string()),
    path: z.string(),
    repoId: textOrNull,
    ...deadlines,
    extended: z.boolean(),
    state: state.describe("Where the owner stands today. It is the same for every `at`."),
    notes,
    ownerId: z.int().describe("The user's or group's ID, which a new name does not change."),
    people: z
      .array(z.object({ login: z.string(), name: textOrNull, email: textOrNull, studentNumber: textOrNull }))
      .describe("The members, as far as the caller may see them in the course's list."),
  })
  .openapi("Submission");

export const Submissions = pageOf(Submission).extend({
  taskId: z.int().describe("The task's ID, which a new name does not change."),
  inNoTeam: z
    .array(z.string())
    .nullable()
    .describe("The students who are in no team of a group task. Null if the caller may not list the course's members."),
});

export const acceptance = {
  commit: z.string().describe("A hash, or a branch or tag as it stands now, in the owner's repository."),
  reason: z.string().describe("Shown to staff and to the owner."),
};

export type AcceptanceRequest = z.output<z.ZodObject<typeof acceptance>>;

export type MemberDetails = z.output<typeof Submission>["people"][number];
