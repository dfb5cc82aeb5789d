import { readFileSync } from "node:fs";
import { run, succeeded } from "../support/processes.js";

/** Milliseconds that a git command takes. The clock is in a shell, so that this large process's fork is not counted. */
export async function timeGit(env, args, cwd) {
  const script = 'start=$EPOCHREALTIME; git "$@" >/dev/null || exit; echo "$start $EPOCHREALTIME"';
  const { stdout } = succeeded(await run("bash", ["-c", script, "bash", ...args], { env, cwd }));
  const [start, end] = stdout.split(" ").map(Number);
  return (end - start) * 1000;
}

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Takes one sample of each contender in turn, starting with another each round. The first rounds only warm up. */
export async function interleave(contenders, rounds, warmUps = 3) {
  const names = Object.keys(contenders);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < warmUps + rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      const sample = await contenders[name]();
      if (round >= warmUps) samples[name].push(sample);
    }
  }
  return samples;
}

/** By nearest rank, so with fewer than 100 samples the 99th percentile is the largest. */
export function percentile(samples, rank) {
  return samples.toSorted((a, b) => a - b)[Math.ceil((rank / 100) * samples.length) - 1];
}

function judged(value, { atMost, atLeast, under }) {
  if (atMost !== undefined) return { target: `at most ${atMost}`, met: value <= atMost };
  if (under !== undefined) return { target: `under ${under}`, met: value < under };
  return atLeast === undefined ? {} : { target: `at least ${atLeast}`, met: value >= atLeast };
}

/** A row that compares two lists of samples. The target is for the ratio of their medians. */
export function comparison(work, unit, ours, against, theirs, target = {}) {
  const medians = { ours: percentile(ours, 50), theirs: percentile(theirs, 50) };
  const ratio = medians.ours / medians.theirs;
  const ratio99 = unit === "ms" ? percentile(ours, 99) / percentile(theirs, 99) : undefined;
  return { work, unit, against, ...medians, ratio, ratio99, samples: ours.length, ...judged(ratio, target) };
}

export function figure(work, unit, ours, target = {}) {
  return { work, unit, ours, ...judged(ours, target) };
}

/** The most memory that a process has held since it started, in MB. */
export const peakMemory = (pid) => memoryOf(pid, "VmHWM");

/** One of the kernel's figures for a process, in MB. */
export function memoryOf(pid, field) {
  const [, kibibytes] = new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  return (Number(kibibytes) * 1024) / 1e6;
}

/** What all processes hold besides cached files, in MB. Free memory would not tell, as the kernel keeps some aside. */
export function heldMemory() {
  const sizes = readFileSync("/proc/meminfo", "utf8").matchAll(/^(?:AnonPages|PageTables|KernelStack):\s+(\d+)/gm);
  return [...sizes].reduce((sum, [, kilobytes]) => sum + (kilobytes * 1024) / 1e6, 0);
}

/** Works through `items`, `width` at a time. */
export async function inParallel(items, width, work) {
  const queue = items.entries();
  const worker = async () => {
    for (const [index, item] of queue) await work(item, index);
  };
  await Promise.all(Array.from({ length: width }, worker));
}
