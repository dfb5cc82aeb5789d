/** Stores a token for later commands, and makes one for someone who has only a password. */
import { existsSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { Refused } from "@coursegit/core/refusal";
import { looksLikeToken } from "@coursegit/core/secrets";
import {
  type Connection,
  checkToken,
  loginFile,
  parseServerUrl,
  storeConnection,
  storedConnection,
} from "./connection.ts";
import { readText } from "./files.ts";
import type { Invocation } from "./invocation.ts";
import { openServer } from "./server.ts";
import { ask, askSecret, canAsk, note } from "./terminal.ts";

type LoginCommand = Invocation<{ url?: string; user?: string; caFile?: string; local?: boolean }>;

/** The server to sign in to, with a token if the environment or the local stack supplies one. */
type LoginTarget = Omit<Connection, "token"> & { token?: string };

async function findTarget(cli: LoginCommand): Promise<LoginTarget> {
  if (cli.values.local) {
    const file = join(cli.values.url ?? ".coursegit", "stack.json");
    if (!existsSync(file)) {
      throw new UsageError(
        `There is no ${file}. Start the local stack with npm start, and use the login that it prints.`,
      );
    }
    const { https, caFile, adminToken } = JSON.parse(await readText(file));
    return { url: https, caFile, token: adminToken };
  }
  const { COURSEGIT_URL, COURSEGIT_TOKEN, COURSEGIT_CA_FILE } = process.env;
  const stored = await storedConnection().catch(() => null);
  const typed = cli.values.url || COURSEGIT_URL || stored?.url || (canAsk() && (await ask("The server's URL:")));
  if (!typed) throw new UsageError("Name the server, like coursegit login https://git.uni.example.");
  const url = parseServerUrl(typed);
  const caFile = cli.values.caFile || COURSEGIT_CA_FILE || (stored?.url === url ? stored.caFile : undefined);
  const tokenFits = !COURSEGIT_URL || parseServerUrl(COURSEGIT_URL) === url;
  return { url, caFile: caFile && resolve(caFile), token: (tokenFits && COURSEGIT_TOKEN) || undefined };
}

async function obtainToken(cli: LoginCommand, target: LoginTarget): Promise<Pick<Connection, "token" | "revoke">> {
  let user = cli.values.user;
  if (!user && target.token) return { token: checkToken(target.token) };
  if (!user && canAsk()) user = (await ask("Your login or e-mail address (nothing, to paste a token):")).trim();
  const secret = await askSecret(user ? `Password or token of ${user}` : "Token");
  if (!user || looksLikeToken(secret.trim())) return { token: checkToken(secret) };

  const server = await openServer(
    target.url,
    `Basic ${Buffer.from(`${user}:${secret}`).toString("base64")}`,
    target.caFile,
  );
  const { login } = await server.call("GET /user");
  if (!login) return { token: checkToken(secret) };
  const body = { name: `coursegit login on ${hostname()}` };
  const { id, token } = await server.call("POST /users/{login}/tokens", { params: { login }, body });
  return { token, revoke: `/users/${encodeURIComponent(login)}/tokens/${id}` };
}

/** Revokes the token if `login` made it. It is not an error if the token has expired or was revoked already. */
async function revokeOwn({ url, token, caFile, revoke }: Connection): Promise<void> {
  if (!revoke) return;
  const [, , login = "", , id = ""] = revoke.split("/").map(decodeURIComponent);
  const server = await openServer(url, `Bearer ${token}`, caFile);
  await server.call("DELETE /users/{login}/tokens/{id}", { params: { login, id } }).catch((error) => {
    if (!(error instanceof Refused && error.refusal.code === "unauthenticated")) throw error;
  });
}

export async function login(cli: LoginCommand): Promise<void> {
  const target = await findTarget(cli);
  try {
    const connection = { ...target, ...(await obtainToken(cli, target)) };
    const server = await openServer(target.url, `Bearer ${connection.token}`, target.caFile);
    const { login, admin } = await server.call("GET /user");
    if (typeof admin !== "boolean") throw new Error(`${target.url} is not a coursegit server. Check the URL.`);
    const earlier = await storedConnection().catch(() => null);
    const same = earlier?.token === connection.token;
    storeConnection(same ? { ...connection, revoke: earlier.revoke } : connection);
    if (earlier?.url === target.url && !same) await revokeOwn(earlier).catch(() => {});
    const line = `Signed in to ${target.url} as ${login ?? "the admin"}. The token is in ${loginFile()}.`;
    cli.showLines({ url: target.url, login, admin, file: loginFile() }, [line]);
    const { COURSEGIT_TOKEN } = process.env;
    if (COURSEGIT_TOKEN && COURSEGIT_TOKEN !== connection.token) note("COURSEGIT_TOKEN is set, and is used instead.");
  } catch (error) {
    // Drop the usual advice to run `coursegit login`, since that is the command that failed.
    if (error instanceof Refused && error.refusal.code === "unauthenticated") {
      error.message = `${error.refusal.why}${cli.values.user ? "" : " To use a password, add --user LOGIN."}`;
    }
    throw error;
  }
}

export async function logout(cli: Invocation): Promise<void> {
  const stored = await storedConnection().catch(() => null);
  rmSync(loginFile(), { force: true });
  try {
    if (stored) await revokeOwn(stored);
  } catch (error) {
    throw new Error(`The token is forgotten here, but was not revoked. ${(error as Error).message}`);
  }
  cli.showDone();
}
