import { ACCESSES } from "@coursegit/core/facts";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import type { Route } from "../frame/api/route.ts";
import { courseFilter, moment, pageOf, paging, textOrNull } from "../frame/api/shapes.ts";
import { deleteAclEntry, getAclEntry, listAcl, putAclEntry } from "./acl.ts";
import { withDefaultBranch } from "./choose-branch.ts";
import { putRepo } from "./put-repo.ts";
import { getRepo, listRepos, reserveRepo } from "./repos.ts";

const Repo = z
  .object({
    id: z.string(),
    path: textOrNull.describe("What reaches it in a clone URL."),
    public: z.boolean(),
    defaultBranch: z.string(),
    branchChosen: z.boolean().describe("Whether staff have set the default branch."),
    course: textOrNull,
    task: textOrNull,
    kind: z.enum(["source", "shared", "user", "group"]).nullable(),
    owner: textOrNull,
    createdAt: moment,
  })
  .openapi("Repo");

const AclEntry = z.object({ login: z.string(), access: z.enum(ACCESSES) }).openapi("AclEntry");

const changes = {
  path: z.string().nullish(),
  public: z.boolean().optional(),
  defaultBranch: z.string().optional().describe("What a clone checks out, and whose pushes count as the submission."),
  course: z.string().optional().describe("With task and owner: which of a course's repositories gets this ID."),
  task: z.string().nullish(),
  owner: z.string().nullish().describe("A student, a group or _source. None for a shared repository."),
};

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
    { summary: "Create or change a repository", body: changes, reply: Repo, creates: true },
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
