/** Reads the output of `sshd -T`: what is in effect for one account. */

import { runProgram } from "./check.ts";
import type { Installation } from "./installation.ts";

/** By keyword in lower case. Several values are joined by spaces. */
export type SshdConfig = Map<string, string>;

/**
 * `lines` override the configuration, as if they stood at the top of its file. If sshd fails, the result is its error
 * message.
 */
export async function readSshdConfig(
  installation: Installation,
  user: string,
  lines: string[] = [],
): Promise<SshdConfig | string> {
  const { ok, stdout, stderr } = await runProgram("sshd", [
    "-T",
    ...(installation.sshdConfig ? ["-f", installation.sshdConfig] : []),
    ...lines.flatMap((line) => ["-o", line]),
    ...["-C", `user=${user},host=client,addr=192.0.2.1`],
  ]);
  if (!ok) return stderr;
  const config: SshdConfig = new Map();
  for (const [, word = "", value = ""] of stdout.matchAll(/^(\w+) (.+)/gm)) {
    // OpenSSH prints keywords in lower case up to 10.3, and in mixed case from 10.4 on.
    const keyword = word.toLowerCase();
    config.set(keyword, config.has(keyword) ? `${config.get(keyword)} ${value}` : value);
  }
  return config;
}

/**
 * The `keywords` that may be set though `config` lacks them, because this sshd prints them in a way that we cannot
 * read. sshd rightly leaves out an empty list, and a keyword that it does not know. To tell these cases apart, each
 * absent keyword is set on the command line: sshd must then print it, or refuse it as unknown.
 */
export async function unreadable(
  installation: Installation,
  config: SshdConfig,
  keywords: string[],
): Promise<string[]> {
  const absent = keywords.filter((keyword) => !config.has(keyword));
  const answers = await Promise.all(
    absent.map((keyword) => readSshdConfig(installation, "someone-else", [`${keyword} no`])),
  );
  return absent.filter((keyword, index) => {
    const answer = answers[index];
    return typeof answer === "string"
      ? !answer.includes(`Bad configuration option: ${keyword}`)
      : !answer?.has(keyword);
  });
}
