/** The pages. The site's own are at `/` and under `/-/`; every other path is a repository's clone URL. */
import { join } from "node:path";
import { urlPrefix } from "@coursegit/core/settings";
import type { Services } from "@coursegit/gate/services";
import { Hono } from "hono";
import { accountPages } from "./accounts/pages/routes.tsx";
import { loadAssets } from "./frame/pages/assets.ts";
import { answerErrors, NO_SUCH_PAGE, refusalPage } from "./frame/pages/errors.tsx";
import { protect } from "./frame/pages/headers.ts";
import { type Pages, startVisit } from "./frame/pages/visit.ts";
import { homePage } from "./home/pages/home.tsx";
import { signInPages } from "./sign-in/pages/routes.tsx";
import { staffPages } from "./submissions/pages/routes.ts";
import { viewRepository } from "./viewer/pages/views.ts";
import { openRenderer } from "./viewer/render/renderer.ts";

/** `built` is the folder that holds the built stylesheet and the rendering worker. */
export function webApp(services: Services, built: string): Pages {
  const prefix = urlPrefix(services.settings);
  const assets = loadAssets(built);
  const render = openRenderer(join(built, "render-worker.cjs"), services.log);
  const app: Pages = new Hono();
  const at = (path: string): string => prefix + path;

  app.onError(answerErrors);
  app.use(at("/*"), protect);
  for (const { path, body, headers } of Object.values(assets)) app.get(at(path), (c) => c.body(body, 200, headers));
  app.use(at("/*"), startVisit({ services, prefix, assets }));
  app.get(at("/"), (c) => homePage(c.var.visit));
  for (const pages of [signInPages, accountPages, staffPages]) app.route(at("/-"), pages());
  app.get(at("/*"), (c) => viewRepository(c.var.visit, render));
  app.all(at("/*"), (c) => refusalPage(c.var.visit, NO_SUCH_PAGE));
  return app;
}
