/** A group in the API: what a request may set, and what a reply shows. */
import { z } from "@hono/zod-openapi";

export const Group = z.object({ name: z.string(), members: z.array(z.string()) }).openapi("Group");

export const SavedGroup = Group.extend({
  teamsFixedIn: z
    .array(z.string())
    .optional()
    .describe("Tasks whose teams are fixed, so that this does not change them."),
});

export const groupChanges = {
  members: z.array(z.string()).max(1000).nullish().describe("All its logins. Each leaves any other group here."),
};

export type GroupChanges = z.output<z.ZodObject<typeof groupChanges>>;
