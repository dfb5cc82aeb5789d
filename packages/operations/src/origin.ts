import { isIP } from "node:net";
import type { Transport } from "@coursegit/core/facts";
import type { Origin } from "@coursegit/core/pass";
import { randomId } from "@coursegit/core/secrets";

/** From what nginx or sshd reports. Anything that is not an address or an ID is dropped. */
export function originOf(transport: Transport, address = "", requestId = ""): Origin {
  const [bare = ""] = address.split("%");
  return {
    transport,
    address: isIP(bare) ? bare : "",
    requestId: /^[0-9a-f]{32}$/.test(requestId) ? requestId : randomId(),
  };
}
