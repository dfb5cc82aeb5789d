/** Validators that many routes share. */
import { MAX_TEXT } from "@coursegit/core/fields";
import { DEFAULT_PAGE, MAX_PAGE } from "@coursegit/core/paging";
import { z } from "@hono/zod-openapi";

const RFC_3339 = z.iso.datetime({ offset: true });
const DATE_TIME = { type: "string", format: "date-time" } as const;

/** In a query, an unescaped `+` arrives as a space. This puts it back before a time's offset. */
export function restorePlus(text: string): string {
  return text.replace(/(:\d\d(?:\.\d+)?) (\d\d:\d\d)$/, "$1+$2");
}

/** A zod transform from an RFC 3339 time to a `Date`. */
export function toTime(text: string, context: z.RefinementCtx): Date {
  const written = restorePlus(text).toUpperCase().replace(" ", "T");
  const time = new Date(written);
  if (!RFC_3339.safeParse(written).success) {
    context.addIssue("must be an RFC 3339 time with an offset, like 2027-03-05T23:59:00+01:00");
  } else if (time.getUTCFullYear() < 1970 || time.getUTCFullYear() > 9999) {
    context.addIssue("must be in the years 1970 to 9999");
  }
  return time;
}

/** A time in a request. */
export const time = z.string().openapi({ format: DATE_TIME.format }).transform(toTime);
/** A time in a reply. Unchecked, so that a zero date written by SQL shows as null and breaks no list. */
export const moment = z.custom<Date>((value) => value instanceof Date).openapi(DATE_TIME);
export const momentOrNull = z
  .custom<Date | null>((value) => value === null || value instanceof Date)
  .openapi({ ...DATE_TIME, type: ["string", "null"] });

/** Free text in a request. The limit is only documented here: the operation enforces it, with `checkText`. */
export const text = z.string().openapi({ maxLength: MAX_TEXT });
export const textOrNull = z.string().nullable();

export const patterns = z.array(text).max(1000).describe("Patterns as in .gitignore.");

/** A switch in a query. */
export const flag = (description: string) => z.stringbool().optional().openapi({ type: "boolean", description });

/** Spread into the query of a list. */
export const paging = {
  limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(DEFAULT_PAGE),
  cursor: z.string().optional().describe("The value of `next` on the page before."),
};

export function pageOf<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item), next: textOrNull });
}

/** Spread into a reply. */
export const deadlines = { dueAt: momentOrNull, closesAt: momentOrNull };

/** Spread into the query of a list that can be narrowed to a course or a task. See `authorizeList`. */
export const courseFilter = {
  course: z.string().optional().describe("Only the admin may leave it out, and in some lists a delegate."),
  task: z.string().optional(),
};

export const Verdict = z
  .object({
    kind: z.enum(["allowed", "refused"]),
    why: z.string().optional(),
    next: z.string().optional(),
    personalOnly: z.boolean().optional().describe("Only personal branches may be pushed."),
  })
  .openapi("Verdict");
