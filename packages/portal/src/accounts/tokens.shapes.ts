/** A token in the API: what a request may set, and what a reply shows. */
import { ACCESSES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { moment, momentOrNull, text, textOrNull, time } from "../frame/api/shapes.ts";

const tokenFields = {
  id: z.int(),
  name: textOrNull,
  access: z.enum(ACCESSES),
  course: textOrNull,
  task: textOrNull,
  repo: textOrNull,
  reposOnly: z.boolean(),
  expiresAt: momentOrNull,
  createdAt: moment,
};
export const Token = z.object(tokenFields).openapi("Token");
export const NewToken = z
  .object({ token: z.string().describe("Shown only this once."), ...tokenFields })
  .openapi("NewToken");

export const tokenRequest = {
  name: text.nullish(),
  access: z.enum(ACCESSES).optional(),
  expiresAt: time.nullish(),
  course: z.string().nullish(),
  task: z.string().nullish(),
  repo: z.string().nullish().describe("A repository's ID."),
  reposOnly: z.boolean().optional().describe("Reaches repositories, but manages nothing."),
};

/** Without `expiresAt`, the new token expires when the token that asks for it does. */
export type TokenRequest = z.output<z.ZodObject<typeof tokenRequest>>;
