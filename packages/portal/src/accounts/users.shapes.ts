/** A user in the API: what a request may set, and what a reply shows. */
import { PASSWORD_LENGTH } from "@coursegit/core/fields";
import { z } from "@hono/zod-openapi";
import { moment, text, textOrNull } from "../frame/api/shapes.ts";

export const User = z
  .object({
    login: z.string(),
    email: textOrNull,
    name: textOrNull,
    disabled: z.boolean(),
    hasPassword: z.boolean(),
    createdAt: moment,
  })
  .openapi("User");

export const userChanges = {
  email: text.nullish(),
  name: text.nullish(),
  password: z.string().openapi({ minLength: PASSWORD_LENGTH.min, maxLength: PASSWORD_LENGTH.max }).nullish(),
  disabled: z.boolean().optional(),
};

/** As in every PUT, a field that is left out stays as it is, and null clears it. */
export type UserChanges = z.output<z.ZodObject<typeof userChanges>>;
