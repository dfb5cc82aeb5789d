/** An extension in the API: what a request may set, and what a reply shows. */
import { z } from "@hono/zod-openapi";
import { deadlines, time } from "../frame/api/shapes.ts";

export const MAX_DAYS = 3650;

export const Extension = z
  .object({
    owner: z.string(),
    kind: z.enum(["user", "group"]),
    days: z.int().nullable(),
    ...deadlines,
    timezone: z.string(),
    effective: z.object(deadlines).describe("The times that now hold for the owner's repository."),
    warning: z.string().optional().describe("Where the extension reaches no team."),
  })
  .openapi("Extension");

export const extensionChanges = {
  dueAt: time.nullish(),
  closesAt: time.nullish(),
  days: z.int().min(1).max(MAX_DAYS).nullish().describe("Calendar days in the course's zone, instead of times."),
};

export type ShownExtension = z.output<typeof Extension>;
