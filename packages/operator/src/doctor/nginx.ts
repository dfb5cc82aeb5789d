/**
 * Checks the configuration that nginx would load, since an operator may have filled the templates by other means, or
 * edited the result.
 */
import { type Settings, socketPaths, urlPrefix } from "@coursegit/core/settings";
import { LFS_STORE } from "@coursegit/repos/lfs-store";
import { type Finding, fault, renderAgain, runProgram, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { type Block, descendants, inEffect, parseNginxDump } from "./nginx-config.ts";

/** Our `location` blocks: the auth subrequest, git's fetches and pushes, the pages and the API, and Git LFS. */
type LocationKind = "auth" | "fetch" | "push" | "web" | "LFS upload" | "LFS download";
type Rule = [kind: LocationKind, directive: string, isRight: (values: string[]) => boolean, harm: string];

const UNITS: Record<string, number> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };
const SECONDS: Record<string, number> = { ms: 0.001, m: 60, h: 3600, d: 86_400 };

const amount = (text: string, units: Record<string, number>): number =>
  Number.parseInt(text, 10) * (units[text.replace(/^\d+/, "").toLowerCase()] ?? 1);
const has = (wanted: string) => (values: string[]) => values.includes(wanted);
/** For a directive whose default is the right value. */
const stays = (wanted: string) => (values: string[]) => values.every((value) => value === wanted);
const sendsTo = (status: string, target: string) => (pages: string[]) =>
  pages.some((page) => page.split(" ").includes(status) && page.endsWith(` = ${target}`));

function rules({ maxPushBytes, repoRoot, trustedProxies }: Settings): Rule[] {
  const fitsPushes = ([size = "1m"]: string[]): boolean => size === "0" || amount(size, UNITS) >= maxPushBytes;
  const ownParams = (params: string[]): boolean =>
    params.filter((param) => /^(REMOTE_USER|REQUEST_URI) /.test(param)).join() === "REMOTE_USER $coursegit_user";
  const isPatient = ([time = "60s"]: string[]): boolean => amount(time, SECONDS) >= 300;
  const forwards = (headers: string[]): boolean =>
    trustedProxies.length === 0 || headers.includes("X-Forwarded-For $http_x_forwarded_for");
  const forGit = (kind: LocationKind): Rule[] => [
    [kind, "auth_request", ([uri = ""]) => uri.endsWith("/-/internal/auth"), "the service is never asked"],
    [kind, "satisfy", stays("all"), "an address rule can stand in for the service's verdict"],
    [kind, "auth_basic", stays("off"), "students are asked for the site's password"],
    [kind, "error_page", sendsTo("403", "@coursegit_refusal"), "refusals lose their status and reason"],
    [kind, "error_page", sendsTo("500", "@coursegit_outage"), "an outage is not reported as one"],
    [kind, "fastcgi_param", ownParams, "git gets the user name and path that the client typed"],
    [kind, "fastcgi_param", has(`GIT_PROJECT_ROOT ${repoRoot}`), "git looks for repositories in another folder"],
    [kind, "fastcgi_cache", stays("off"), "one user can get another's answer"],
  ];
  return [
    ["auth", "client_max_body_size", fitsPushes, "a large push that is not chunked gets a 500"],
    ["auth", "proxy_set_header", has("Content-Length "), "the subrequest of every POST hangs"],
    ["auth", "proxy_set_header", has("X-Original-Uri $request_uri"), "the service does not see ?service="],
    ["auth", "proxy_set_header", forwards, "pushes are recorded with the proxy's address, despite trustedProxies"],
    ["auth", "error_page", sendsTo("502", "@coursegit_no_verdict"), "an outage of the service can pass for a yes"],
    ["auth", "proxy_cache", stays("off"), "a verdict is used again for another request"],
    ["auth", "internal", has(""), "clients can call the service's gate themselves"],
    ...forGit("fetch"),
    ...forGit("push"),
    ["fetch", "fastcgi_buffering", stays("on"), "a few slow clones hold all of fcgiwrap's workers"],
    ["push", "client_max_body_size", fitsPushes, "pushes below maxPushBytes are refused"],
    ["push", "fastcgi_param", has("NO_BUFFERING $coursegit_pass if_not_empty"), "a slow hook ends in a 504"],
    ["push", "fastcgi_read_timeout", isPatient, "a slow push ends in a 504"],
    ["web", "proxy_set_header", has("X-Client-Address $remote_addr"), "clients can choose the address that is logged"],
    ["web", "proxy_set_header", has("Host coursegit"), "the pages and the API can answer 400 over HTTP/3"],
    ["web", "proxy_cache", stays("off"), "one user can get another's page"],
    ["LFS upload", "client_max_body_size", fitsPushes, "large files below maxPushBytes are refused"],
    ["LFS upload", "proxy_request_buffering", has("off"), "anyone can fill nginx's disk without signing in"],
    ["LFS download", "internal", has(""), "anyone who knows a large file's hash can download it"],
    ["LFS download", "alias", has(`${repoRoot}/${LFS_STORE}/`), "nginx looks for large files in another folder"],
    ["LFS download", "add_header", has("X-Content-Type-Options nosniff always"), "a browser may run a user's file"],
  ];
}

export async function* checkNginx(installation: Installation): AsyncIterable<Finding> {
  const { settings, nginxConfig } = installation;
  const { ok, stdout, stderr } = await runProgram("nginx", [
    "-T",
    "-e",
    "stderr",
    ...(nginxConfig ? ["-c", nginxConfig] : []),
  ]);
  if (!ok) return yield fault(`nginx -T fails: ${stderr}`, "Run the doctor as root, and correct what nginx names.");
  const main = parseNginxDump(stdout);
  const blocks = descendants(main);

  const [worker = settings.accounts.nginx] = inEffect(main, "user")[0]?.split(" ") ?? [];
  if (worker !== settings.accounts.nginx) {
    yield fault(`nginx's workers run as ${worker}, who cannot reach the sockets.`, `Set accounts.nginx to ${worker}.`);
  }
  const servers = blocks.filter((block) => block.name === "server" && locationsIn(block).fetch);
  if (servers.length === 0) {
    const mend = `Include ${settings.siteDir}/nginx-locations.conf in a server block, or nginx-site.conf in the http block.`;
    return yield fault("No server block of nginx serves coursegit.", mend);
  }
  const { auth, web, fcgiwrap } = socketPaths(settings);
  for (const socket of [auth, web, fcgiwrap]) {
    if (blocks.some(({ name, args }) => name === "server" && args[0] === `unix:${socket}`)) continue;
    yield fault(`No upstream of nginx names ${socket}.`, renderAgain(installation, "reload nginx"));
  }
  for (const server of servers) yield* judgeServer(installation, server);
}

function locationsIn(server: Block): Record<LocationKind, Block | undefined> {
  const passing = (target: string): Block[] =>
    descendants(server).filter(({ children }) =>
      children.some(({ name, args }) => /_pass$/.test(name) && args[0] === target),
    );
  const git = passing("coursegit_git");
  return {
    auth: passing("http://coursegit_auth/auth")[0],
    web: passing("http://coursegit_web")[0],
    fetch: git[0],
    push: git.at(-1),
    "LFS upload": passing("http://coursegit_web").find(({ args }) => args.at(-1)?.includes("/info/lfs/objects/")),
    "LFS download": server.children.find(({ args }) => args.at(-1)?.endsWith("/-/internal/lfs/")),
  };
}

function* judgeServer(installation: Installation, server: Block): Iterable<Finding> {
  const locations = locationsIn(server);
  const mend = renderAgain(installation, "reload nginx");
  const prefix = `${urlPrefix(installation.settings)}/`;
  if (!locations.auth || locations.web?.args.join(" ") !== `^~ ${prefix}`) {
    return yield fault(
      `nginx lacks "location ^~ ${prefix}", which httpUrl implies, or the subrequest's location.`,
      mend,
    );
  }
  const hasLfs = locations["LFS upload"] && locations["LFS download"];
  if (!hasLfs) yield warning("nginx lacks the locations for Git LFS, so git-lfs is refused.", mend);
  for (const [kind, directive, isRight, harm] of rules(installation.settings)) {
    if (kind.startsWith("LFS") && !hasLfs) continue;
    if (isRight(inEffect(locations[kind], directive))) continue;
    yield fault(`${directive} is wrong in the ${kind} location, so ${harm}.`, mend);
  }
  if (server.children.some(({ name }) => ["rewrite", "return", "if"].includes(name))) {
    yield warning(
      "The server block has a rewrite, return or if of its own. nginx runs those before it chooses a location.",
      `See that none matches a path under ${prefix}, or move them into the site's own locations.`,
    );
  }
}
