import type { Principal } from "@coursegit/core/facts";
import type { RequestOrigin } from "@coursegit/core/request-origin";

/** Who asks, and from where. */
export interface Caller extends RequestOrigin {
  principal: Principal;
}
