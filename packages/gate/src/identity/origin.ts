/** Where a request comes from, for the push record, the audit log and the throttle. */
import { BlockList, isIP, SocketAddress } from "node:net";
import type { Transport } from "@coursegit/core/facts";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { randomId } from "@coursegit/core/secrets";
import type { Settings } from "@coursegit/core/settings";

/** A git.json from an earlier release has no `trustedProxies`. */
type ProxySettings = Partial<Pick<Settings, "trustedProxies">>;

interface RequestFromNginx {
  header(name: string): string | undefined;
}

/** Takes what nginx or sshd reports. An invalid address becomes "", and an invalid ID is replaced with a new one. */
export function originOf(transport: Transport, address = "", requestId = ""): RequestOrigin {
  return {
    transport,
    address: bareAddress(address),
    requestId: /^[0-9a-f]{32}$/.test(requestId) ? requestId : randomId(),
  };
}

export function originOfRequest(
  transport: Transport,
  settings: ProxySettings,
  request: RequestFromNginx,
): RequestOrigin {
  return originOf(transport, clientAddress(settings, request), request.header("x-request-id"));
}

/**
 * Each proxy appends its own peer to X-Forwarded-For. So the header is read from its end, and only as far as trusted
 * proxies wrote it. What stands before that is the client's own claim.
 */
export function clientAddress({ trustedProxies = [] }: ProxySettings, request: RequestFromNginx): string {
  let address = bareAddress(request.header("x-client-address") ?? "");
  if (trustedProxies.length === 0) return address;
  const trusted = networksOf(trustedProxies);
  const hops = (request.header("x-forwarded-for") ?? "").split(",");
  while (address !== "" && trusted.check(address, familyOf(address))) {
    const previous = forwardedAddress(hops.pop() ?? "");
    if (previous === "") break;
    address = previous;
  }
  return address;
}

const familyOf = (address: string): "ipv4" | "ipv6" => (address.includes(":") ? "ipv6" : "ipv4");

function bareAddress(text: string): string {
  const [bare = ""] = text.split("%");
  return isIP(bare) ? bare : "";
}

/** Some balancers add the port, or write IPv4 as IPv6. The throttle needs one spelling for one client. */
function forwardedAddress(hop: string): string {
  const address = bareAddress(hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2"));
  if (address === "") return "";
  return new SocketAddress({ address, family: familyOf(address) }).address.replace(/^::ffff:(?=\d+\.)/, "");
}

const parsed = new WeakMap<string[], BlockList>();

function networksOf(proxies: string[]): BlockList {
  const known = parsed.get(proxies);
  if (known) return known;
  const networks = new BlockList();
  for (const proxy of proxies) {
    const [address = "", bits] = proxy.split("/");
    if (bits === undefined) networks.addAddress(address, familyOf(address));
    else networks.addSubnet(address, Number(bits), familyOf(address));
  }
  parsed.set(proxies, networks);
  return networks;
}
