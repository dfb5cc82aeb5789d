import type { Services } from "@coursegit/operations/services";
import { Hono } from "hono";

/** Everything under `/api`. */
export function apiApp(_services: Services): Hono {
  return new Hono().get("/health", (c) => c.json({ status: "ok" }));
}
