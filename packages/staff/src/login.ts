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
import type { Job } from "./job.ts";
import { openServer } from "./server.ts";
import { ask, askSecret, canAsk, note } from "./terminal.ts";

type Site = Omit<Connection, "token"> & { token?: string };

async function findSite(job: Job): Promise<Site> {
  if (job.values.local) {
    const file = join(job.text("url") ?? ".coursegit", "stack.json");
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
  const typed = job.text("url") || COURSEGIT_URL || stored?.url || (canAsk() && (await ask("The server's URL:")));
  if (!typed) throw new UsageError("Name the server, like coursegit login https://git.uni.example.");
  const url = parseServerUrl(typed);
  const caFile = job.text("caFile") || COURSEGIT_CA_FILE || (stored?.url === url ? stored.caFile : undefined);
  const tokenFits = !COURSEGIT_URL || parseServerUrl(COURSEGIT_URL) === url;
  return { url, caFile: caFile && resolve(caFile), token: (tokenFits && COURSEGIT_TOKEN) || undefined };
}

async function obtainToken(job: Job, site: Site): Promise<Pick<Connection, "token" | "revoke">> {
  let user = job.text("user");
  if (!user && site.token) return { token: checkToken(site.token) };
  if (!user && canAsk()) user = (await ask("Your login or e-mail address (nothing, to paste a token):")).trim();
  const secret = await askSecret(user ? `Password or token of ${user}` : "Token");
  if (!user || looksLikeToken(secret.trim())) return { token: checkToken(secret) };

  const server = await openServer(
    site.url,
    `Basic ${Buffer.from(`${user}:${secret}`).toString("base64")}`,
    site.caFile,
  );
  const { login } = await server.call("GET", "/user");
  if (!login) return { token: checkToken(secret) };
  const tokens = `/users/${encodeURIComponent(String(login))}/tokens`;
  const { id, token } = await server.call("POST", tokens, { body: { name: `coursegit login on ${hostname()}` } });
  return { token: String(token), revoke: `${tokens}/${id}` };
}

/** A token that is gone already is no fault. */
async function revokeOwn({ url, token, caFile, revoke }: Connection): Promise<void> {
  if (!revoke) return;
  await (await openServer(url, `Bearer ${token}`, caFile)).call("DELETE", revoke).catch((error) => {
    if (!(error instanceof Refused && error.refusal.code === "unauthenticated")) throw error;
  });
}

export async function login(job: Job): Promise<void> {
  const site = await findSite(job);
  try {
    const connection = { ...site, ...(await obtainToken(job, site)) };
    const server = await openServer(site.url, `Bearer ${connection.token}`, site.caFile);
    const { login, admin } = await server.call("GET", "/user");
    if (typeof admin !== "boolean") throw new Error(`${site.url} is not a coursegit server. Check the URL.`);
    const earlier = await storedConnection().catch(() => null);
    const same = earlier?.token === connection.token;
    storeConnection(same ? { ...connection, revoke: earlier.revoke } : connection);
    if (earlier?.url === site.url && !same) await revokeOwn(earlier).catch(() => {});
    const line = `Signed in to ${site.url} as ${login ?? "the admin"}. The token is in ${loginFile()}.`;
    await job.show({ url: site.url, login, admin, file: loginFile() }, [line]);
    const { COURSEGIT_TOKEN } = process.env;
    if (COURSEGIT_TOKEN && COURSEGIT_TOKEN !== connection.token) note("COURSEGIT_TOKEN is set, and is used instead.");
  } catch (error) {
    // The usual advice, to run this very command, would not help.
    if (error instanceof Refused && error.refusal.code === "unauthenticated") {
      error.message = `${error.refusal.why}${job.values.user ? "" : " To use a password, add --user LOGIN."}`;
    }
    throw error;
  }
}

export async function logout(job: Job): Promise<void> {
  const stored = await storedConnection().catch(() => null);
  rmSync(loginFile(), { force: true });
  try {
    if (stored) await revokeOwn(stored);
  } catch (error) {
    throw new Error(`The token is forgotten here, but was not revoked. ${(error as Error).message}`);
  }
  await job.show(null);
}
