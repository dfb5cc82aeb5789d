/** What the API replies to a rename. */
import { z } from "@hono/zod-openapi";

const move = { from: z.string(), to: z.string() };

export const Renamed = z
  .object({
    ...move,
    clones: z
      .array(z.object({ ...move, http: z.string(), ssh: z.string() }))
      .describe("Each path that has changed, with the command to run in a clone of it, by transport."),
    notes: z.array(z.string()).describe("What else to tell those concerned."),
  })
  .openapi("Renamed");

export type Renamed = z.output<typeof Renamed>;
