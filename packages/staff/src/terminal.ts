/** Data goes to stdout. Notes, questions and progress go to stderr. */
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { EXIT, UsageError } from "@coursegit/core/command-failure";
import { printable } from "@coursegit/core/text";
import { readText } from "./files.ts";

const MAX_LINE = 4000;
const CLEAR_LINE = "\r\x1b[K";
const QUIET_MS = 10_000;

let readerLeft = false;
let progressShown = false;

/** After `| head` has had enough, the work goes on and the output is dropped. */
export function surviveClosedPipes(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (code !== "EPIPE" && !readerLeft) {
      note(`coursegit: the output could not be written: ${message}`);
      process.exitCode = EXIT.fault;
    }
    readerLeft = true;
  });
}

export function outputIsRead(): boolean {
  return !readerLeft;
}

export function endProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

/** Writes the text unchanged, so it must hold no control characters from users. */
export function write(text: string): void {
  endProgress();
  if (!readerLeft) process.stdout.write(text);
}

export function print(...lines: string[]): void {
  write(lines.map((line) => `${printable(line, MAX_LINE)}\n`).join(""));
}

export function note(line: string): void {
  endProgress();
  process.stderr.write(`${printable(line, MAX_LINE)}\n`);
}

let lastProgress = Date.now();

/** At a terminal, this rewrites one line. Elsewhere it prints a line at most every ten seconds. */
export function progress(line: string): void {
  if (process.stderr.isTTY) {
    process.stderr.write(CLEAR_LINE + printable(line, (process.stderr.columns || 80) - 1));
    progressShown = true;
  } else if (Date.now() - lastProgress >= QUIET_MS) {
    lastProgress = Date.now();
    note(line);
  }
}

export function canAsk(): boolean {
  return Boolean(process.stdin.isTTY);
}

/** Ctrl-D gives an empty answer. */
export function ask(question: string, { hidden = false } = {}): Promise<string> {
  endProgress();
  const prompt = `${printable(question, MAX_LINE)} `;
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: hidden || process.stderr.isTTY });
  if (hidden) process.stderr.write(prompt);
  return new Promise((resolve) => {
    lines.on("close", () => resolve(""));
    lines.on("SIGINT", () => {
      lines.close();
      process.stderr.write("\n");
      process.exit(EXIT.interrupted);
    });
    lines.question(prompt, (answer) => {
      if (hidden) process.stderr.write("\n");
      resolve(answer);
      lines.close();
    });
  });
}

/** Asks at a terminal without showing what is typed. Without a terminal, reads the first line of stdin. */
export async function askSecret(what: string, { twice = false } = {}): Promise<string> {
  const secret = canAsk() ? await ask(`${what}:`, { hidden: true }) : (await readText()).split(/\r\n?|\n/)[0];
  if (!secret) throw new UsageError(`${what}: none was given. Type it at a terminal, or send it on stdin.`);
  if (secret.includes("\ufffd")) throw new UsageError(`${what}: it is not UTF-8 text. Save it as UTF-8, or type it.`);
  // Only warn: cmd.exe's echo adds a space, but a password may really end with one.
  if (secret.endsWith(" ")) note(`${what}: it ends with a space.`);
  if (twice && canAsk() && secret !== (await ask("Once more:", { hidden: true }))) {
    throw new UsageError("The two differ. Nothing was changed.");
  }
  return secret;
}
