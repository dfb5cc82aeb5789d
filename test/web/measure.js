// Prints the figures of docs/web.md. Run it with: node --import tsx test/web/measure.js
import { readFileSync } from "node:fs";
import { loadavg } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { minutesFromNow } from "../support/provision.js";
import { advertisement, basic, rawRequest } from "../support/raw-http.js";
import { openStack } from "../support/stack.js";
import { crowd } from "./crowd.js";
import { SLOW_TO_HIGHLIGHT } from "./samples.js";
import { signedIn } from "./visitor.js";

const stack = await openStack();
const service = (file) => readFileSync(`/proc/${stack.parts.service.pid}/${file}`, "utf8");
const megabytes = () => Math.round(/VmRSS:\s+(\d+)/.exec(service("status"))[1] / 1024);
/** Of the main thread, which git's authentication shares. Other load on the machine hardly changes it. */
const busyMilliseconds = () => service("schedstat").split(" ")[0] / 1e6;
const median = (values) => Math.round(values.toSorted((a, b) => a - b)[values.length >> 1]);

async function timed(work) {
  const [started, busy] = [performance.now(), busyMilliseconds()];
  const result = await work();
  return { result, ms: performance.now() - started, busy: busyMilliseconds() - busy };
}

try {
  console.log(`service before any page: ${megabytes()} MB`);
  const { ann, teacher, course, task } = await stack.classroom({ dueAt: minutesFromNow(-600) });
  await crowd(stack, course, task, { size: 2000, dueAt: minutesFromNow(-600), pushesEach: 10 });
  const code = "for (int x = 0; x < width; x++) plot(x, slope * x);\n";
  await ann.via("https").push(task.path, {
    "README.md": "# Lines\n\nSome *words*.\n".repeat(20),
    "line.c": code.repeat(200),
    "long.c": code.repeat(20_000),
    "slow.c": SLOW_TO_HIGHLIGHT,
  });
  const browser = await signedIn(stack, teacher);
  const [staff, repo] = [`/-/staff/${task.path}`, `/${task.path}/${ann.login}.git`];
  const pages = [
    "/",
    `/-/staff/${course.name}`,
    staff,
    `${staff}/table.csv`,
    repo,
    `${repo}?path=line.c`,
    `${repo}?path=long.c`,
  ];
  for (const path of pages) {
    const runs = [];
    for (let count = 0; count < 11; count++)
      runs.push(
        await timed(() =>
          fetch(stack.http + path, { headers: { cookie: browser.cookie } }).then((reply) => reply.arrayBuffer()),
        ),
      );
    const [ms, busy] = ["ms", "busy"].map((key) => median(runs.map((one) => one[key])));
    console.log(`${path}: ${ms} ms, ${busy} ms of the event loop, ${Math.round(runs[0].result.byteLength / 1000)} kB`);
  }

  const ask = () => rawRequest(stack, advertisement(task.path), { headers: basic(ann.login, ann.token) });
  const [quiet, during] = [[], []];
  while (quiet.length < 30) quiet.push((await timed(ask)).ms);
  let shown = false;
  const slow = timed(() => browser.open(`${repo}?path=slow.c`)).finally(() => {
    shown = true;
  });
  while (!shown) during.push((await timed(ask)).ms);
  console.log(
    `info/refs: ${median(quiet)} ms alone, ${median(during)} ms during a page of ${Math.round((await slow).ms)} ms`,
  );
  console.log(`service after all this: ${megabytes()} MB; load average ${loadavg()[0].toFixed(1)}`);
  await sleep(90_000);
  console.log(`service 90 seconds later: ${megabytes()} MB`);
} finally {
  await stack.close();
}
