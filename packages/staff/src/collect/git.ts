/** Runs git on students' content, without the teacher's git configuration, whose hooks and filters it could trigger. */
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";
import type { Server } from "../server.ts";

const STALL_SECONDS = 300;

const SETTINGS = {
  "core.hooksPath": "/dev/null",
  "core.fsmonitor": "false",
  "core.symlinks": "false",
  "core.protectHFS": "true",
  "core.protectNTFS": "true",
  "core.longpaths": "true",
  // Names are listed in ASCII, with escapes, so that one which is not UTF-8 keeps its bytes.
  "core.quotePath": "true",
  "submodule.recurse": "false",
  "maintenance.auto": "false",
  // One pack is quicker to write than a file for each object.
  "fetch.unpackLimit": "1",
  "credential.helper": "",
  // No proxy and no redirects: the API was reached directly, and the token must go to no other server.
  "http.proxy": "",
  "http.followRedirects": "false",
  "http.lowSpeedLimit": "1",
  "http.lowSpeedTime": String(STALL_SECONDS),
};

export interface GitOptions {
  input?: string;
  /** Ends the process. */
  signal?: AbortSignal;
  /** Takes the output instead of the result. What it throws ends the process. */
  onOutput?: (text: string) => void;
}

export type Git = (folder: string, args: string[], options?: GitOptions) => Promise<string>;

function environment({ url, authorization, ca }: Server, scratch: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GIT_|COURSEGIT_|SSH_ASKPASS)/i.test(name) || /^GIT_(EXEC_PATH|SSL_CAINFO)$/.test(name),
  );
  const caFile = join(scratch, "ca.pem");
  if (ca) writeFileSync(caFile, ca);
  // The settings go into the environment, so that the token is in no file and on no command line.
  const settings = Object.entries({
    ...SETTINGS,
    [`http.${url}/.extraHeader`]: `Authorization: ${authorization}`,
    ...(ca && { "http.schannelUseSSLCAInfo": "true" }),
  });
  return Object.fromEntries([
    ...inherited,
    // As for the API, the named certificates replace the system's, which are slow to load for each fetch.
    ...Object.entries(ca ? { GIT_SSL_CAINFO: caFile, GIT_SSL_CAPATH: join(scratch, ".none") } : {}),
    ...Object.entries({ GIT_CONFIG_GLOBAL: "/dev/null", GIT_TERMINAL_PROMPT: "0", GIT_DIR: ".git", LC_ALL: "C" }),
    ["GIT_CONFIG_COUNT", String(settings.length)],
    ...settings.flatMap(([key, value], index) => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ]),
  ]);
}

export async function openGit(server: Server, scratch: string): Promise<Git> {
  const env = environment(server, scratch);
  const git: Git = (folder, args, { input, signal, onOutput } = {}) =>
    new Promise((resolve, reject) => {
      // In a process group of its own, git does not get Ctrl-C, so no folder is left half changed.
      const detached = process.platform !== "win32";
      // Windows looks for a program in the working folder first, so that must never be a student's folder.
      const child = spawn("git", ["-C", folder, ...args], {
        cwd: scratch,
        env,
        detached,
      });
      child.stdin.on("error", () => {}).end(input);
      let [output, errors] = ["", ""];
      const stop = (reason: unknown): void => {
        reject(reason);
        try {
          if (child.pid) process.kill(detached ? -child.pid : child.pid);
        } catch {}
      };
      const abort = (): void => stop(signal?.reason);
      if (signal?.aborted) abort();
      signal?.addEventListener("abort", abort);
      child.stdout.setEncoding("utf8").on("data", (text: string) => {
        try {
          if (onOutput) onOutput(text);
          else output += text;
        } catch (error) {
          child.stdout.destroy();
          stop(error);
        }
      });
      child.stderr.setEncoding("utf8").on("data", (text: string) => {
        errors = (errors + text).slice(0, 2000);
      });
      child.on("error", reject).on("close", (status) => {
        signal?.removeEventListener("abort", abort);
        // A checkout that could not write a file says so, and may still exit with 0.
        if (status === 0 && !/^error:/m.test(errors)) resolve(output);
        else reject(new Error(`git ${args[0]}: ${errors.trim().replace(/\s+/g, " ") || "it was killed"}`));
      });
    });

  const version = await git(scratch, ["version"]).catch(() => "");
  const [major = 0, minor = 0] = (/\d+\.\d+/.exec(version)?.[0] ?? "0").split(".").map(Number);
  if (major * 1000 + minor < 2032) throw new UsageError("collect needs git 2.32 or later on the PATH. Install it.");
  return git;
}
