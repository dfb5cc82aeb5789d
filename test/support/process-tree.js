// Finds the processes below one that a test has started.
import { readFileSync } from "node:fs";

export function readProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

const children = (pid) => readProc(pid, `task/${pid}/children`).split(" ").filter(Boolean).map(Number);
export const descendants = (pid) => children(pid).flatMap((child) => [child, ...descendants(child)]);

export function signal(pid, name) {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}
