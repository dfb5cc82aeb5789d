import type { Services } from "@coursegit/gate/services";
import type { Route } from "../frame/api/route.ts";
import { pageOf, paging } from "../frame/api/shapes.ts";
import { copyState, Mirror, MirrorCopy, MirrorWithKey, mirrorChanges, retryOptions } from "./mirrors.shapes.ts";
import { deleteMirror, getMirror, listCopies, listMirrors, putMirror, retryMirror } from "./mirrors.ts";

export function mirrorRoutes(route: Route, services: Services): void {
  route("GET /mirrors", { summary: "List mirrors", query: paging, reply: pageOf(Mirror) }, ({ caller, query }) =>
    listMirrors(services, caller, query),
  );
  route("GET /mirrors/{name}", { summary: "Show a mirror", reply: MirrorWithKey }, ({ caller, params }) =>
    getMirror(services, caller, params.name),
  );
  route(
    "PUT /mirrors/{name}",
    { summary: "Create or change a mirror", body: mirrorChanges, reply: MirrorWithKey, creates: true },
    ({ caller, params, body }) => putMirror(services, caller, params.name, body),
  );
  route(
    "DELETE /mirrors/{name}",
    { summary: "Delete a mirror. Its copies stay on the other server" },
    ({ caller, params }) => deleteMirror(services, caller, params.name),
  );
  route(
    "GET /mirrors/{name}/repos",
    {
      summary: "List a mirror's repositories, each with the state of its copy",
      query: { ...paging, state: copyState.optional() },
      reply: pageOf(MirrorCopy),
    },
    ({ caller, params, query }) => listCopies(services, caller, params.name, query),
  );
  route(
    "POST /mirrors/{name}/retry",
    { summary: "Copy a mirror's repositories now", body: retryOptions, reply: Mirror },
    ({ caller, params, body }) => retryMirror(services, caller, params.name, body),
  );
}
