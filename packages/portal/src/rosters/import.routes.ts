import { MAPPABLE, MAX_ROSTER_BYTES } from "@coursegit/core/roster-options";
import type { Services } from "@coursegit/gate/services";
import { readBytes } from "../frame/api/input.ts";
import type { Route } from "../frame/api/route.ts";
import { importQuery, Report } from "./import.shapes.ts";
import { importRoster } from "./import.ts";

export function rosterRoutes(route: Route, services: Services): void {
  route(
    "POST /courses/{course}/roster",
    {
      summary: "Import a roster: CSV, TSV or xlsx",
      query: importQuery,
      upload: "application/octet-stream",
      reply: Report,
    },
    ({ caller, params, query, c }) => {
      const columns = Object.fromEntries(MAPPABLE.map((field) => [field, query[`${field}Column`]]));
      return importRoster(services, caller, { ...query, ...params, columns }, () => readBytes(c, MAX_ROSTER_BYTES));
    },
  );
}
