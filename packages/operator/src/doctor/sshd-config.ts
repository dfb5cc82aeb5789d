/** Reads the output of `sshd -T`: what is in effect for one account. */

import { runProgram } from "./check.ts";
import type { Installation } from "./installation.ts";

/** By keyword in lower case. Several values are joined by spaces. */
export type SshdConfig = Map<string, string>;

/** `lines` count as the file's first. If sshd fails, the result is its complaint. */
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
 * Those of `keywords` whose absence from `config` proves nothing. sshd leaves out an empty list, and a keyword that it
 * does not know. So each absent one is given a value, which sshd must then either print or refuse as unknown.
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
