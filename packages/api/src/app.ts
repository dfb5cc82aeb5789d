import type { Settings } from "@coursegit/core/settings";
import type { Services } from "@coursegit/operations/services";
import { OpenAPIHono } from "@hono/zod-openapi";
import { Hono } from "hono";
import { openApiUrl } from "./input.ts";
import { judgeApp } from "./judge/app.ts";
import { monitoringRoutes } from "./monitoring.ts";
import { answerErrors, problem } from "./problem.ts";
import { type Route, router } from "./route.ts";
import { downloadRoutes, listingRoutes } from "./routes/content.ts";
import { courseRoutes } from "./routes/courses.ts";
import { keyRoutes, tokenRoutes } from "./routes/credentials.ts";
import { deletedRoutes } from "./routes/deleted.ts";
import { explainRoutes } from "./routes/explain.ts";
import { extensionRoutes } from "./routes/extensions.ts";
import { groupRoutes } from "./routes/groups.ts";
import { linkRoutes } from "./routes/links.ts";
import { memberRoutes } from "./routes/members.ts";
import { recordRoutes } from "./routes/record.ts";
import { renamingRoutes } from "./routes/renaming.ts";
import { aclRoutes, repoRoutes } from "./routes/repos.ts";
import { rosterRoutes } from "./routes/roster.ts";
import { ruleRoutes } from "./routes/rules.ts";
import { selfRoutes } from "./routes/self.ts";
import { starterRoutes } from "./routes/starter.ts";
import { submissionRoutes } from "./routes/submissions.ts";
import { taskRoutes } from "./routes/tasks.ts";
import { teamRoutes } from "./routes/teams.ts";
import { uploadRoutes } from "./routes/upload.ts";
import { userRoutes } from "./routes/users.ts";
import { webhookRoutes } from "./routes/webhooks.ts";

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
  roster: rosterRoutes,
  tasks: taskRoutes,
  extensions: extensionRoutes,
  starter: starterRoutes,
  repos: repoRoutes,
  acl: aclRoutes,
  rules: ruleRoutes,
  content: listingRoutes,
  downloads: downloadRoutes,
  upload: uploadRoutes,
  submissions: submissionRoutes,
  record: recordRoutes,
  explain: explainRoutes,
  deleted: deletedRoutes,
  webhooks: webhookRoutes,
};

/** Everything under `/api`. */
export function apiApp(services: Services): Hono {
  const app = new Hono().onError(answerErrors(services.log));
  app.route("/", monitoringRoutes(services));
  app.route("/oj", judgeApp(services));
  app.route("/v1", version1(services));
  return refuseTheRest(app, services.settings);
}

function version1(services: Services): OpenAPIHono {
  const app = new OpenAPIHono();
  for (const [tag, addRoutes] of Object.entries(RESOURCES)) addRoutes(router(app, services, tag), services);

  app.openAPIRegistry.registerComponent("securitySchemes", "token", { type: "http", scheme: "bearer" });
  let document: string | undefined;
  app.get("/openapi.json", (c) => {
    const servers = [{ url: `${services.settings.httpUrl}/api/v1` }];
    const info = { title: "coursegit", version: "1" };
    document ??= JSON.stringify(app.getOpenAPI31Document({ openapi: "3.1.0", info, servers }));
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
