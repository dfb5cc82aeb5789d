import { ACCESSES } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { courseFilter, pageOf, paging } from "../frame/api/shapes.ts";
import { deleteAclEntry, getAclEntry, listAcl, putAclEntry } from "./acl.ts";
import { withDefaultBranch } from "./choose-branch.ts";
import { putRepo } from "./put-repo.ts";
import { AclEntry, Repo, repoChanges } from "./repos.shapes.ts";
import { getRepo, listRepos, reserveRepo } from "./repos.ts";

export function repoRoutes(route: Route, services: Services): void {
  const shown = (repo: Parameters<typeof withDefaultBranch>[1]) => withDefaultBranch(services, repo);
  route(
    "GET /repos",
    {
      summary: "List repositories, or find the one at a path",
      query: { ...paging, ...courseFilter, path: z.string().optional() },
      reply: pageOf(Repo),
    },
    async ({ caller, query }) => {
      const { items, next } = await listRepos(services, caller, query);
      return { items: await Promise.all(items.map(shown)), next };
    },
  );
  route(
    "POST /repos",
    {
      summary: "Give a course's repository its ID before its first use",
      body: { path: z.string() },
      reply: Repo,
      creates: true,
    },
    ({ caller, body }) => reserveRepo(services, caller, body.path).then(shown),
  );
  route("GET /repos/{id}", { summary: "Show a repository", reply: Repo }, ({ caller, params }) =>
    getRepo(services, caller, params.id).then(shown),
  );
  route(
    "PUT /repos/{id}",
    { summary: "Create or change a repository", body: repoChanges, reply: Repo, creates: true },
    ({ caller, params, body }) => putRepo(services, caller, params.id, body).then(shown),
  );
}

export function aclRoutes(route: Route, services: Services): void {
  route(
    "GET /repos/{id}/acl",
    { summary: "List a repository's acl rows", query: paging, reply: pageOf(AclEntry) },
    ({ caller, params, query }) => listAcl(services, caller, params.id, query),
  );
  route("GET /repos/{id}/acl/{login}", { summary: "Show an acl row", reply: AclEntry }, ({ caller, params }) =>
    getAclEntry(services, caller, params),
  );
  route(
    "PUT /repos/{id}/acl/{login}",
    { summary: "Give a user access", body: { access: z.enum(ACCESSES).optional() }, reply: AclEntry, creates: true },
    ({ caller, params, body }) => putAclEntry(services, caller, params, body.access),
  );
  route("DELETE /repos/{id}/acl/{login}", { summary: "Remove an acl row" }, ({ caller, params }) =>
    deleteAclEntry(services, caller, params),
  );
}
