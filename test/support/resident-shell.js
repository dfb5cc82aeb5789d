// Starts commands from one shell that stays. Node takes about as long to start a process as git takes to run.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const quoted = (word) => `'${String(word).replaceAll("'", "'\\''")}'`;

/** For each command that is under way, by its number: the function that takes its status. */
const waiting = new Map();
let [shell, dir, serial] = [undefined, "", 0];

function startShell() {
  dir = mkdtempSync(join(tmpdir(), "cg-output-"));
  process.on("exit", () => rmSync(dir, { recursive: true, force: true }));
  shell = spawn("/bin/sh", [], { env: {}, stdio: ["pipe", "pipe", "ignore"] });
  shell.unref();
  createInterface({ input: shell.stdout }).on("line", (line) => {
    const [number, status] = line.split(" ").map(Number);
    waiting.get(number)(status);
    waiting.delete(number);
    if (waiting.size === 0) shell.stdout.unref();
  });
}

/** Like `run`, without input. Each command is a list of words, and the first that fails is the last to run. */
export async function runInShell(commands, { cwd, env }) {
  if (!shell) startShell();
  const number = ++serial;
  const [out, err] = [join(dir, `${number}.out`), join(dir, `${number}.err`)];
  const variables = Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));
  const script = [["cd", cwd], ["export", ...variables], ...commands].map((words) => words.map(quoted).join(" "));
  shell.stdout.ref();
  shell.stdin.write(`{ { ${script.join(" && ")}; } >>${quoted(out)} 2>>${quoted(err)}; echo ${number} $?; } &\n`);
  // The shell reaps its finished jobs only when it is asked about them.
  shell.stdin.write("jobs >/dev/null\n");
  const status = await new Promise((resolve) => waiting.set(number, resolve));
  const [stdout, stderr] = [readFileSync(out, "utf8"), readFileSync(err, "utf8")];
  for (const file of [out, err]) rmSync(file);
  return { status, stdout, stderr };
}
