/** The interface of oj-gitlab-middleware, as docs/backends/judge.md describes it. */

import { OUTAGE, throwRefusal } from "@coursegit/core/refusal";
import { parseUuid } from "@coursegit/core/uuid";
import { ping } from "@coursegit/db/health";
import type { Services } from "@coursegit/gate/services";
import { z } from "@hono/zod-openapi";
import { Hono } from "hono";
import { deleteCourseOrTask } from "../deletion/deletion.ts";
import { callerOf } from "../frame/api/caller.ts";
import { gateStatus } from "../frame/ask-gate.ts";
import { addAssignment, addInstructor, addJudgeCourse, judgeAssignment, judgeCourse } from "./courses.ts";
import { repoRoutes } from "./repos.routes.ts";
import { answerJudgeErrors, type JudgeEnv, judgeError, readFields } from "./requests.ts";
import { addJudgeUser, authorizeJudge, getJudgeUser, replaceKeys } from "./users.ts";

const Named = z.object({ name: z.string(), uuid: z.string().refine(parseUuid, "must be a UUID") });

export function judgeApp(services: Services): Hono<JudgeEnv> {
  const app = new Hono<JudgeEnv>().onError(answerJudgeErrors(services.log));
  app.get("/healthcheck", async (c) => {
    const [gate] = await Promise.all([gateStatus(services.settings), ping(services.db)]).catch(() => [null]);
    return gate ? c.text("OK") : judgeError(500, OUTAGE.why);
  });
  app.use(async (c, next) => {
    const caller = await callerOf(services, c);
    if (caller.principal.kind === "anonymous") {
      throwRefusal(
        "unauthenticated",
        "This needs the admin token.",
        "Put judge:TOKEN@ before the host in the base URL.",
      );
    }
    authorizeJudge(services, caller);
    c.set("caller", caller);
    await next();
  });
  userRoutes(app, services);
  courseRoutes(app, services);
  repoRoutes(app, services);
  return app.all("*", () => judgeError(404, "There is no such route."));
}

function userRoutes(app: Hono<JudgeEnv>, services: Services): void {
  app.post("/users", async (c) => {
    const { email, password } = await readFields(c, z.object({ email: z.string(), password: z.string() }));
    await addJudgeUser(services, c.var.caller, email, password);
    return c.body(null, 201);
  });
  for (const path of ["/users/:email", "/user/:email"] as const) {
    app.get(path, async (c) => {
      await getJudgeUser(services, c.var.caller, c.req.param("email"));
      return c.body(null, 204);
    });
  }
  app.post("/users/:email/key", async (c) => {
    const { key } = await readFields(c, z.object({ key: z.string() }));
    await replaceKeys(services, c.var.caller, c.req.param("email"), key);
    return c.body(null, 200);
  });
}

function courseRoutes(app: Hono<JudgeEnv>, services: Services): void {
  app.post("/courses", async (c) => {
    await addJudgeCourse(services, c.var.caller, await readFields(c, Named));
    return c.body(null, 201);
  });
  app.post("/courses/:course/assignments", async (c) => {
    await addAssignment(services, c.var.caller, c.req.param("course"), await readFields(c, Named));
    return c.body(null, 201);
  });
  app.post("/courses/:course/instructors", async (c) => {
    const { instructor_name: email } = await readFields(c, z.object({ instructor_name: z.string() }));
    await addInstructor(services, c.var.caller, c.req.param("course"), email);
    return c.body(null, 200);
  });
  app.on(["GET", "DELETE"], "/courses/:course", async (c) => {
    const { course } = await judgeCourse(services, c.var.caller, c.req.param("course"));
    if (c.req.method === "DELETE") await deleteCourseOrTask(services, c.var.caller, { course: course.name });
    return c.json({ name: course.name });
  });
  app.on(["GET", "DELETE"], "/courses/:course/assignments/:assignment", async (c) => {
    const { course, task } = await judgeAssignment(services, c.var.caller, c.req.param());
    const name = { course: course.name, task: task.name };
    if (c.req.method === "DELETE") await deleteCourseOrTask(services, c.var.caller, name);
    return c.json({ name: task.name });
  });
}
