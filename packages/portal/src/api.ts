import type { Settings } from "@coursegit/core/settings";
import type { Services } from "@coursegit/gate/services";
import { OpenAPIHono } from "@hono/zod-openapi";
import { Hono } from "hono";
import { keyRoutes, tokenRoutes } from "./accounts/credentials.routes.ts";
import { userRoutes } from "./accounts/users.routes.ts";
import { aliasRoutes } from "./aliases/aliases.routes.ts";
import { downloadRoutes, listingRoutes } from "./content/read.routes.ts";
import { uploadRoutes } from "./content/upload/upload.routes.ts";
import { courseRoutes } from "./courses/courses.routes.ts";
import { groupRoutes } from "./courses/groups.routes.ts";
import { memberRoutes } from "./courses/members.routes.ts";
import { delegationRoutes } from "./delegations/delegations.routes.ts";
import { deletedRoutes } from "./deletion/deletion.routes.ts";
import { explainRoutes } from "./explain/explain.routes.ts";
import { fileLockRoutes } from "./file-locks/file-locks.routes.ts";
import { openApiUrl } from "./frame/api/input.ts";
import { answerErrors, problem } from "./frame/api/problem.ts";
import { type Route, router } from "./frame/api/route.ts";
import { selfRoutes } from "./home/self.routes.ts";
import { judgeApp } from "./judge/judge.routes.ts";
import { mirrorRoutes } from "./mirrors/mirrors.routes.ts";
import { recordRoutes } from "./record/record.routes.ts";
import { renamingRoutes } from "./renaming/renaming.routes.ts";
import { aclRoutes, repoRoutes } from "./repositories/repos.routes.ts";
import { rosterRoutes } from "./rosters/import.routes.ts";
import { ruleRoutes } from "./rules/rules.routes.ts";
import { linkRoutes } from "./sign-in/links.routes.ts";
import { starterRoutes } from "./starter/publish.routes.ts";
import { submissionRoutes } from "./submissions/submissions.routes.ts";
import { extensionRoutes } from "./tasks/extensions.routes.ts";
import { taskRoutes } from "./tasks/tasks.routes.ts";
import { teamRoutes } from "./tasks/teams.routes.ts";
import { webhookRoutes } from "./webhooks/subscriptions.routes.ts";

/** By their tag in the OpenAPI document. */
const RESOURCES: Record<string, (route: Route, services: Services) => void> = {
  users: userRoutes,
  self: selfRoutes,
  keys: keyRoutes,
  tokens: tokenRoutes,
  links: linkRoutes,
  courses: courseRoutes,
  members: memberRoutes,
  groups: groupRoutes,
  teams: teamRoutes,
  renaming: renamingRoutes,
  aliases: aliasRoutes,
  delegations: delegationRoutes,
  roster: rosterRoutes,
  tasks: taskRoutes,
  extensions: extensionRoutes,
  starter: starterRoutes,
  repos: repoRoutes,
  acl: aclRoutes,
  rules: ruleRoutes,
  locks: fileLockRoutes,
  content: listingRoutes,
  downloads: downloadRoutes,
  upload: uploadRoutes,
  submissions: submissionRoutes,
  record: recordRoutes,
  explain: explainRoutes,
  deleted: deletedRoutes,
  webhooks: webhookRoutes,
  mirrors: mirrorRoutes,
};

/** Everything under `/api`. */
export function apiApp(services: Services, monitoring: Hono): Hono {
  const app = new Hono().onError(answerErrors(services.log));
  app.route("/", monitoring);
  app.route("/oj", judgeApp(services));
  app.route("/v1", version1(services));
  return refuseTheRest(app, services.settings);
}

function resourceRoutes(services: Services): OpenAPIHono {
  const app = new OpenAPIHono();
  for (const [tag, addRoutes] of Object.entries(RESOURCES)) addRoutes(router(app, services, tag), services);
  app.openAPIRegistry.registerComponent("securitySchemes", "token", { type: "http", scheme: "bearer" });
  return app;
}

function documentOf(app: OpenAPIHono, httpUrl: string): object {
  const servers = [{ url: `${httpUrl}/api/v1` }];
  return app.getOpenAPI31Document({ openapi: "3.1.0", info: { title: "coursegit", version: "1" }, servers });
}

/** For generating the client. It needs no database, because only the handlers use the services, and none is called. */
export function openApiDocument(): object {
  return documentOf(resourceRoutes({} as Services), "");
}

function version1(services: Services): OpenAPIHono {
  const app = resourceRoutes(services);
  let document: string | undefined;
  app.get("/openapi.json", (c) => {
    document ??= JSON.stringify(documentOf(app, services.settings.httpUrl));
    return c.body(document, 200, { "content-type": "application/json" });
  });
  return app;
}

function refuseTheRest(app: Hono, settings: Settings): Hono {
  const routes = app.routes.filter(({ method }) => method !== "ALL");
  for (const path of new Set(routes.map((route) => route.path))) {
    const allow = [...new Set(routes.filter((route) => route.path === path).map(({ method }) => method))].join(", ");
    app.all(path, (c) => problem(405, "wrong-method", `This route takes ${allow}, not ${c.req.method}.`, { allow }));
  }
  const next = `See ${openApiUrl(settings)} for the list of routes.`;
  return app.all("*", () => problem(404, "not-found", `There is no such route. ${next}`));
}
