import type { Services } from "@coursegit/gate/services";
import type { Route } from "../../frame/api/route.ts";
import { repository, targetOf } from "../content.shapes.ts";
import { Uploaded, uploadOptions } from "./upload.shapes.ts";
import { uploadZip } from "./upload.ts";

export function uploadRoutes(route: Route, services: Services): void {
  route(
    "POST /content/upload",
    {
      summary: "Push a zip as one commit",
      query: { ...repository, ...uploadOptions },
      upload: "application/zip",
      reply: Uploaded,
    },
    ({ caller, query, c }) =>
      uploadZip(services, caller, targetOf(query), query, {
        declaredBytes: Number(c.req.header("content-length")),
        read: () => c.req.raw.body?.values({ preventCancel: true }) ?? [],
      }),
  );
}
