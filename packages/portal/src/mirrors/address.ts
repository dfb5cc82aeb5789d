/** The grammar of a mirror's URL. Git only ever gets a URL that was put together again from the parts checked here. */
import { type Refusal, refuse } from "@coursegit/core/refusal";

export const MAX_URL_LENGTH = 2000;
/** Stands for the path of the repository that is copied. */
export const PATH_MARK = "{path}";

export interface Address {
  kind: "address";
  protocol: "ssh" | "https" | "http";
  host: string;
  port: number;
  path: string;
  /** The URL without any secret that was typed into it. */
  url: string;
  /** The account on an SSH server. It is part of `url`. */
  account?: string;
  /** What was typed before the host of an HTTPS URL. Some servers take a token as the user's name. */
  login?: { username: string; password: string | null };
}

const HOST = String.raw`(?<host>[a-z0-9][a-z0-9._-]*|\[[0-9a-f:.]+\])`;
const FULL_FORM = new RegExp(
  String.raw`^(?<scheme>ssh|https?)://(?:(?<user>[^/]+)@)?${HOST}(?::(?<port>\d{1,5}))?(?<path>/.+)$`,
  "i",
);
/** Like `git@host:name.git`. It must name the account, or `file:name` would pass as a host called file. */
const SHORT_FORM = new RegExp(`^(?<user>[^/@]+)@${HOST}:(?<path>[^-].*)$`, "i");
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const DEFAULT_PORTS = { ssh: 22, https: 443, http: 80 };

// No refusal repeats the URL, which may hold a secret.
const NOT_AN_ADDRESS = refuse(
  "invalid",
  "The url is not the SSH or HTTPS address of a repository.",
  `Give one like git@backup.uni.example:${PATH_MARK}.git or https://backup.uni.example/${PATH_MARK}.git, without ? or #.`,
);

export function parseAddress(text: string): Address | Refusal {
  const parts = (FULL_FORM.exec(text) ?? SHORT_FORM.exec(text))?.groups;
  if (!parts) return NOT_AN_ADDRESS;
  const { scheme, user, path = "" } = parts;
  const protocol = (scheme?.toLowerCase() ?? "ssh") as Address["protocol"];
  const host = (parts.host ?? "").toLowerCase();
  const port = Number(parts.port ?? DEFAULT_PORTS[protocol]);
  // Git decodes an SSH URL before it looks for the host, so a % there could change the host.
  const allowed = protocol === "ssh" ? /^[\w.~+=,/-]+$/ : /^[\w.~+=,/%-]+$/;
  if (!allowed.test(path.replaceAll(PATH_MARK, "x")) || port < 1 || port > 65_535) return NOT_AN_ADDRESS;
  const server = parts.port ? `${host}:${port}` : host;
  const address = { kind: "address", protocol, host, port, path } as const;

  if (protocol === "ssh") {
    if (!user || !/^\w[\w.-]*$/.test(user)) {
      const why = "An SSH url needs the name of an account before the host, and takes no password.";
      return refuse("invalid", why, "Write it like ssh://git@backup.uni.example/name.git. The mirror gets a key.");
    }
    return { ...address, account: user, url: scheme ? `ssh://${user}@${server}${path}` : `${user}@${host}:${path}` };
  }
  if (protocol === "http" && !LOOPBACK.test(host))
    return refuse("invalid", "Plain http would send the password and the work unencrypted.", "Use https.");
  const login = user === undefined ? undefined : parseLogin(user);
  return login === null ? NOT_AN_ADDRESS : { ...address, login, url: `${protocol}://${server}${path}` };
}

function parseLogin(text: string): Address["login"] | null {
  try {
    const [username = "", ...rest] = text.split(":").map(decodeURIComponent);
    return { username, password: rest.length > 0 ? rest.join(":") : null };
  } catch {
    return null;
  }
}

/** The mirror's address, or why the row is not valid. A row that was written by SQL gets the same checks as the API's. */
export function addressOf(mirror: { url: string; repoId: string | null; courseId: number | null }): Address | Refusal {
  if ((mirror.repoId === null) === (mirror.courseId === null))
    return refuse("invalid", "A mirror copies either one repository or one course.", "Give either repo or course.");
  const address = parseAddress(mirror.url);
  if (address.kind === "address" && mirror.courseId !== null && !address.path.includes(PATH_MARK)) {
    const why = `The url of a course's mirror needs ${PATH_MARK}, or all its repositories would be copied into one.`;
    return refuse("invalid", why, `Write it like git@backup.uni.example:${PATH_MARK}.git.`);
  }
  return address;
}

export const fillIn = (template: string, repoPath: string): string => template.replaceAll(PATH_MARK, repoPath);

export const serverOf = ({ protocol, host, port }: Address): string => `${protocol}://${host}:${port}`;

/** The same for the usual spellings of one repository's address. */
export function destinationOf(address: Address, repoPath: string): string {
  const path = fillIn(address.path, repoPath).split("/").filter(Boolean).join("/");
  return `${serverOf(address)} ${address.account ?? ""} ${path.replace(/\.git$/, "")}`;
}
