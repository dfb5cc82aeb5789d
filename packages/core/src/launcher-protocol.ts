/**
 * What the launcher (sshd/launcher.sh) sends to the gate or to a fallback CLI, and what it gets back. A request, called
 * a frame, is NUL-terminated fields: a version, a verb, its arguments, and `end`. A reply is lines.
 */
import { printable } from "./text.ts";

const VERSION = "coursegit-1";
export const MAX_FRAME_BYTES = 4_000_000;

const FIELDS = {
  keys: ["key"],
  shell: ["fingerprint", "command", "connection", "protocol"],
  login: ["authInfo", "argument", "command", "connection", "protocol"],
  "pre-receive": ["pass", "arrived", "quarantine", "updates"],
  "post-receive": ["pass", "updates"],
} as const;

export type Verb = keyof typeof FIELDS;
export type LauncherRequest<V extends Verb = Verb> = V extends Verb
  ? { verb: V } & Record<(typeof FIELDS)[V][number], string>
  : never;

/** Null unless the frame is whole, and asks for one of `verbs`. */
export function parseFrame<V extends Verb>(frame: string, verbs: readonly V[]): LauncherRequest<V> | null {
  const [version, name, ...values] = frame.split("\0", 10);
  const verb = verbs.find((candidate) => candidate === name);
  if (version !== VERSION || verb === undefined) return null;
  const names = FIELDS[verb];
  if (values.length !== names.length + 2 || values.at(-2) !== "end" || values.at(-1) !== "") return null;
  return Object.fromEntries([["verb", verb], ...names.map((field, index) => [field, values[index]])]);
}

export interface LauncherReply {
  stdout?: string[];
  stderr?: string[];
  /** An exit status, or the program that replaces the launcher, with its whole environment. */
  result: number | { env: Record<string, string>; argv: string[] };
}

export function formatReply({ stdout = [], stderr = [], result }: LauncherReply): string {
  const lines = [
    ...stdout.map((line) => `out:${printable(line, 16_384)}`),
    ...stderr.map((line) => `err:${printable(line, 2000)}`),
  ];
  if (typeof result === "number") return [...lines, `end:${result}\n`].join("\n");
  const words = [...Object.entries(result.env).map(([name, value]) => `${name}=${value}`), ...result.argv];
  if (words.some((word) => /[\n\0]/.test(word))) throw new Error("a line break in git's arguments");
  return [...lines, ...words.map((word) => `arg:${word}`), "end:exec\n"].join("\n");
}
