/** The pages that show a refusal or an outage. */
import { OUTAGE, type Refusal, Refused, refuse } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { describeFault } from "@coursegit/gate/logging/log";
import type { ErrorHandler } from "hono";
import { page, returnPath } from "./layout.tsx";
import { href, type PageEnv, redirect, type Visit } from "./visit.ts";

export const NO_SUCH_PAGE = refuse("not-found", "There is no such page.", "Check the address.");

/** The present address of a staff page that was asked for by an old name. A form is not sent on. */
function movedStaffPage(visit: Visit, { moved }: Refusal): string | null {
  if (!moved) return null;
  const [path, old] = [returnPath(visit), `/-/staff/${moved.from}`];
  return path?.startsWith(old) ? `/-/staff/${moved.to}${path.slice(old.length)}` : null;
}

export function refusalPage(visit: Visit, refusal: Refusal): Response {
  if (refusal.code === "unauthenticated") {
    return redirect(visit, "/-/sign-in", {
      next: returnPath(visit),
      done: visit.c.req.method === "POST" ? "ended" : null,
    });
  }
  const movedTo = movedStaffPage(visit, refusal);
  if (movedTo) return redirect(visit, movedTo);
  return page(
    visit,
    { title: refusal.why, refusal, narrow: true },
    <p>
      <a href={href(visit, "/")}>Go to your start page</a>
    </p>,
  );
}

/** Any error but a refusal is shown as an outage. Its cause may hold internals, so it goes to the log only. */
export const answerErrors: ErrorHandler<PageEnv> = (error, c) => {
  const { visit } = c.var;
  if (error instanceof Refused) return refusalPage(visit, error.refusal);
  const request = { requestId: visit.caller.requestId, method: c.req.method, path: printable(c.req.path) };
  visit.services.log.error({ ...request, fault: describeFault(error) }, "a page failed");
  return refusalPage(visit, OUTAGE);
};
