/** A webhook in the API: what a request may set, and what a reply shows. */

import { DELIVERY_STATES } from "@coursegit/db/schema/webhooks";
import { z } from "@hono/zod-openapi";
import { moment, momentOrNull, text, textOrNull } from "../frame/api/shapes.ts";

export const MAX_URL_LENGTH = 2000;

const fields = { name: z.string(), url: z.string(), course: textOrNull, createdAt: moment };
export const Webhook = z.object(fields).openapi("Webhook");
export const WithSecret = z.object({
  ...fields,
  secret: z.string().optional().describe("Shown once, if it was made here."),
});

export const Delivery = z
  .object({
    id: z.string(),
    repoId: z.string(),
    user: textOrNull,
    ref: textOrNull,
    after: textOrNull,
    state: z.enum(DELIVERY_STATES),
    attempts: z.int(),
    lastResult: textOrNull,
    nextAttemptAt: momentOrNull,
    createdAt: moment,
  })
  .openapi("Delivery");

export const webhookChanges = {
  url: z.string().openapi({ maxLength: MAX_URL_LENGTH }).optional(),
  secret: text.optional(),
  course: z.string().nullish().describe("Only this course's pushes are sent. Null means all."),
};

export type WebhookChanges = z.output<z.ZodObject<typeof webhookChanges>>;
