import type { Principal } from "@coursegit/core/facts";
import type { Origin } from "@coursegit/core/pass";

/** Who asks, and from where. */
export interface Caller extends Origin {
  principal: Principal;
}
