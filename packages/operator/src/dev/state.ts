/** The local stack's folder: what is made once, and kept from one start to the next. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import { newToken, randomId } from "@coursegit/core/secrets";
import { SERVER_PATH } from "@coursegit/gate/process/installation";
import { writeWhole } from "../site/templates.ts";

/** The contents of kept.json. With it a restarted stack has the same secrets and, if they are free, the same ports. */
export interface SavedState {
  adminToken: string;
  databasePassword: string;
  ports?: { http: number; https: number; ssh: number };
}

export function readSavedState(dir: string): SavedState {
  const file = join(dir, "kept.json");
  return existsSync(file)
    ? JSON.parse(readFileSync(file, "utf8"))
    : { adminToken: newToken(), databasePassword: randomId() };
}

export function writeSavedState(dir: string, kept: SavedState): void {
  writeWhole(join(dir, "kept.json"), JSON.stringify(kept), 0o600);
}

/** Keeps a second stack out of the folder. An abstract socket vanishes with its process, so no lock goes stale. */
export async function lockFolder(dir: string): Promise<() => void> {
  const name = `\0coursegit-${createHash("sha256").update(realpathSync(dir)).digest("hex")}`;
  const lock = createServer((socket) => socket.destroy());
  await once(lock.listen(name), "listening").catch(() => {
    throw new UsageError(`A stack is already running in ${dir}. Stop it, or choose another folder with --dir.`);
  });
  return () => void lock.close();
}

/**
 * The folder for the sockets. It is inside `dir` unless that path is too long for a socket (about 100 bytes), or has
 * characters that nginx cannot parse.
 */
export function makeRunDir(dir: string): string {
  const inside = join(dir, "run");
  if (!/^[\w./-]{1,80}$/.test(inside)) return mkdtempSync(join(tmpdir().length < 50 ? tmpdir() : "/tmp", "coursegit-"));
  mkdirSync(inside, { recursive: true, mode: 0o700 });
  return inside;
}

export function findProgram(name: string): string {
  const found = SERVER_PATH.split(":")
    .map((dir) => join(dir, name))
    .find(existsSync);
  if (!found) throw new Error(`${name} is not installed. In a checkout, npm start installs it.`);
  return found;
}

export function runTool(program: string, args: string[], cwd?: string): string {
  return execFileSync(program, args, { cwd, env: { PATH: SERVER_PATH }, stdio: "pipe", encoding: "utf8" });
}

export function makeSshKey(file: string, comment: string): void {
  if (!existsSync(file)) runTool("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-C", comment, "-f", file]);
}

export function makeCertificate(dir: string): void {
  if (existsSync(join(dir, "tls.crt"))) return;
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "tls.key"];
  const subject = ["-subj", "/CN=coursegit local stack", "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"];
  runTool("openssl", ["req", "-x509", "-days", "3650", ...key, ...subject, "-out", "tls.crt"], dir);
}
