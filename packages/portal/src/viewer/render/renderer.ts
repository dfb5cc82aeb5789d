/**
 * Renders Markdown and code in a worker, so that a slow file does not hold up the portal's other requests. The worker
 * is a process and not a thread, because a thread that runs out of memory can take the portal with it.
 */
import { type ChildProcess, fork } from "node:child_process";
import { hashToken } from "@coursegit/core/secrets";
import { describeFault, type Log } from "@coursegit/gate/logging/log";
import { LRUCache } from "lru-cache";
import { RENDERING, type RenderJob } from "./jobs.ts";

/** Null means that the text is to be shown plain. */
export type Renderer = (job: RenderJob) => Promise<string | null>;

/**
 * The worker is killed after this long, in case it is too stuck to keep its own time limit. The time includes its
 * start.
 */
const KILL_SECONDS = 20;

export function openRenderer(program: string, log: Log, idleSeconds = RENDERING.idleSeconds): Renderer {
  // Jobs run one at a time. This chain stays short, because views.ts makes only a few pages at once.
  let last: Promise<unknown> = Promise.resolve();
  // Texts that could not be rendered, so that one which ran out of time or memory does not do so again at each reload.
  const failedBefore = new LRUCache<string, true>({ max: 1000, ttl: 600_000 });
  let worker: ChildProcess | null = null;
  let idle: NodeJS.Timeout | undefined;

  function start(): ChildProcess {
    const execArgv = [`--max-old-space-size=${RENDERING.heapMegabytes}`];
    const child = fork(program, {
      execArgv,
      env: {},
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
    });
    child.on("error", (error) => log.error({ fault: describeFault(error) }, "the rendering worker failed"));
    // The worker must not keep the portal from exiting. It ends by itself when the portal does.
    child.unref();
    child.channel?.unref();
    return child;
  }

  function stop(): void {
    worker?.kill("SIGKILL");
    worker = null;
  }

  function ask(job: RenderJob): Promise<string | null> {
    clearTimeout(idle);
    if (!worker?.connected) worker = start();
    const child = worker;
    return new Promise((resolve) => {
      const answered = ({ html }: { html: string | null }): void => {
        clearTimeout(overdue);
        child.off("message", answered).off("exit", lost).off("error", lost);
        idle = setTimeout(stop, idleSeconds * 1000).unref();
        resolve(html);
      };
      const lost = (): void => {
        log.warn({ job: job.kind }, "the rendering worker was lost, so a page shows plain text");
        stop();
        answered({ html: null });
      };
      const overdue = setTimeout(lost, KILL_SECONDS * 1000);
      child.on("message", answered).on("exit", lost).on("error", lost);
      if (child.connected) child.send(job);
    });
  }

  return async (job) => {
    const key = hashToken(`${job.kind === "code" ? job.name : ""}/${job.text}`);
    if (failedBefore.has(key)) return null;
    const turn = last.then(async () => {
      const html = failedBefore.has(key) ? null : await ask(job);
      if (html === null) failedBefore.set(key, true);
      return html;
    });
    last = turn.catch(() => {});
    return turn;
  };
}
