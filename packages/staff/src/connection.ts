/** Which server to call, and as whom: from the environment, or as `coursegit login` stored it. */
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { readText } from "./files.ts";

export interface Connection {
  url: string;
  token: string;
  caFile?: string;
  /** `/users/LOGIN/tokens/ID`, if `login` made the token, so that `logout` revokes it. */
  revoke?: string;
}

export function loginFile({ XDG_CONFIG_HOME, APPDATA } = process.env): string {
  const folder = XDG_CONFIG_HOME || (process.platform === "win32" && APPDATA) || join(homedir(), ".config");
  return join(folder, "coursegit", "login.json");
}

/** Also accepts a bare host name, and a URL that ends in /api or /api/v1. */
export function parseServerUrl(typed: string): string {
  const text = typed.includes("://") ? typed.trim() : `https://${typed.trim()}`;
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UsageError("Write the server's URL like https://git.uni.example, with no login or password in it.");
  }
  return url.origin + url.pathname.replace(/\/+$/, "").replace(/\/api(\/v1)?$/, "");
}

export function checkToken(typed: string): string {
  const token = typed.trim();
  if (!/^[!-~]+$/.test(token)) throw new UsageError("The token has a space or an odd character in it. Copy it again.");
  return token;
}

export async function storedConnection(): Promise<Connection | null> {
  if (!existsSync(loginFile())) return null;
  const text = await readText(loginFile());
  try {
    const stored = JSON.parse(text);
    return { ...stored, url: parseServerUrl(stored.url), token: checkToken(stored.token) };
  } catch {
    // JSON.parse's own message would quote the token.
    throw new UsageError(`${loginFile()} is damaged. Run coursegit login again.`);
  }
}

export function storeConnection(connection: Connection): void {
  const [file, draft] = [loginFile(), `${loginFile()}.${process.pid}`];
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  rmSync(draft, { force: true });
  writeFileSync(draft, `${JSON.stringify(connection, null, 2)}\n`, { mode: 0o600, flag: "wx" });
  renameSync(draft, file);
}

export async function findConnection(): Promise<Connection> {
  const { COURSEGIT_URL, COURSEGIT_TOKEN, COURSEGIT_CA_FILE } = process.env;
  const stored = COURSEGIT_URL && COURSEGIT_TOKEN ? null : await storedConnection();
  const url = COURSEGIT_URL ? parseServerUrl(COURSEGIT_URL) : stored?.url;
  // A stored token is sent only to the server that it was stored for.
  const fitting = stored?.url === url ? stored : null;
  const token = COURSEGIT_TOKEN ? checkToken(COURSEGIT_TOKEN) : fitting?.token;
  if (!url || !token) {
    const local = !url && existsSync(".coursegit/stack.json") ? " For the local stack: coursegit login --local" : "";
    const next = `Run coursegit login ${url ?? "URL"}, or set COURSEGIT_URL and COURSEGIT_TOKEN.`;
    throw new UsageError(`You are not signed in${url ? ` to ${url}` : ""}. ${next}${local}`);
  }
  return { url, token, caFile: COURSEGIT_CA_FILE || fitting?.caFile };
}
