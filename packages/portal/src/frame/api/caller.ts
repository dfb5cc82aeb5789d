import { parseAuthorization } from "@coursegit/core/authorization-header";
import type { Transport } from "@coursegit/core/facts";
import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import { authenticate } from "@coursegit/gate/identity/authenticate";
import type { Caller } from "@coursegit/gate/identity/caller";
import { originOfRequest } from "@coursegit/gate/identity/origin";
import type { Services } from "@coursegit/gate/services";
import type { Context } from "hono";

/** Who sent this API request. A request without credentials is anonymous, and wrong ones throw `Refused`. */
export async function callerOf(services: Services, { req }: Context, transport: Transport = "api"): Promise<Caller> {
  const origin = originOfRequest(transport, services.settings, req);
  const claim = parseAuthorization(req.header("authorization"));
  // A browser adds a password that it remembers to any page's request, which would let that page act as the user.
  if (claim.kind === "basic" && req.header("origin") !== undefined) {
    throwRefusal("forbidden", "A web page cannot call the API with Basic authentication.", "Send a Bearer token.");
  }
  return { ...origin, principal: orThrow(await authenticate(services, claim, origin)) };
}
