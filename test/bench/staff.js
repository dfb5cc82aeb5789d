// A teacher's work. It has no rival here, so these are plain figures.
import assert from "node:assert/strict";
import { laptop } from "../cli/laptop.js";
import { run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { advertisement, basic, rawRequest } from "../support/raw-http.js";
import { crowd } from "../web/crowd.js";
import { SLOW_TO_HIGHLIGHT } from "../web/samples.js";
import { signedIn } from "../web/visitor.js";
import { startCoursegit } from "./clients.js";
import { comparison, figure, inParallel, interleave, peakMemory, percentile, seconds } from "./measure.js";
import { importCommits, largeRepository, sourceFile } from "./samples.js";

const milliseconds = async (work) => (await seconds(work)) * 1000;

async function roster(bench) {
  const stack = await startCoursegit(bench);
  const course = await stack.course();
  const rows = Array.from({ length: bench.size(10_000) }, (_, n) => `Student ${n},s${n}@uni.example,team${n >> 2}`);
  const file = Buffer.from(["Name,E-mail,Group", ...rows].join("\n"));
  const send = async () => assert.equal((await stack.api("POST", `/courses/${course.name}/roster`, file)).status, 200);
  return [
    figure(`importing a roster of ${rows.length}`, "s", await seconds(send)),
    figure("the same again", "s", await seconds(send)),
    figure("the portal's peak memory", "MB", peakMemory(stack.parts.portal.pid)),
  ];
}

async function collecting(bench) {
  const stack = await startCoursegit(bench);
  const { ann, teacher, course, task } = await stack.classroom();
  const work = await ann.via("https").init(task.path);
  const files = () => Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`src/${index}.c`, sourceFile()]));
  await importCommits(
    work.dir,
    [1, 2, 3].map(() => ({ ref: "refs/heads/main", files: files() })),
  );
  const count = bench.size(500);
  await inParallel(Array.from({ length: count }), 4, async () => {
    const student = await stack.user("s");
    await course.enrol(student);
    succeeded(await work.git("push", student.via("https").url(task.path), "main"));
  });
  const computer = laptop(stack, teacher.token);
  const collect = () => computer.must(`collect ${task.path} out`);
  return [
    figure(`collecting ${count} repositories`, "s", await seconds(collect)),
    figure("again, with nothing new", "s", await seconds(collect)),
  ];
}

async function download(bench) {
  const stack = await startCoursegit(bench);
  const [ann, megabytes] = [await stack.user("ann"), bench.size(200)];
  const { id, path } = await stack.repo({ writers: [ann] });
  const git = ann.via("https");
  succeeded(await git.git(["push", git.url(path), "main"], { cwd: await largeRepository(stack.scratch, megabytes) }));
  const url = `${stack.http}/api/v1/content/archive?repo=${id}&format=tar`;
  const save = async () => succeeded(await run("curl", ["-sf", "-o", "/dev/null", "--oauth2-bearer", ann.token, url]));
  const before = peakMemory(stack.parts.portal.pid);
  await Promise.all(Array.from({ length: 8 }, save));
  return [
    figure(`memory for 8 archives of ${megabytes} MB at once`, "MB", peakMemory(stack.parts.portal.pid) - before),
  ];
}

async function pages(bench) {
  const stack = await startCoursegit(bench);
  const [dueAt, size] = [minutesFromNow(-600), bench.size(2000)];
  const { ann, teacher, course, task } = await stack.classroom({ dueAt });
  await crowd(stack, course, task, { size, dueAt, pushesEach: 10 });
  const long = "for (int x = 0; x < width; x++) plot(x, slope * x);\n".repeat(5000);
  await ann.via("https").push(task.path, { "README.md": "# Lines\n", "long.c": long, "slow.c": SLOW_TO_HIGHLIGHT });
  const browser = await signedIn(stack, teacher);
  const repo = `/${task.path}/${ann.login}.git`;
  const page = (path) => () => milliseconds(async () => assert.equal((await browser.open(path)).status, 200));
  const times = await interleave(
    {
      [`the staff page for ${size} students`]: page(`/-/staff/${task.path}`),
      "a folder with a README": page(repo),
      "a C file of 5,000 lines": page(`${repo}?path=long.c`),
    },
    11,
  );

  const ask = () =>
    milliseconds(() => rawRequest(stack, advertisement(task.path), { headers: basic(ann.login, ann.token) }));
  const { alone } = await interleave({ alone: ask }, 30);
  let rendering = true;
  const slow = browser.open(`${repo}?path=slow.c`).finally(() => (rendering = false));
  const during = [];
  while (rendering) during.push(await ask());
  await slow;
  return [
    ...Object.entries(times).map(([name, samples]) => figure(name, "ms", percentile(samples, 50))),
    comparison("info/refs while a file stalls the highlighter", "ms", during, "alone", alone),
    figure("the portal's peak memory", "MB", peakMemory(stack.parts.portal.pid)),
  ];
}

export async function staffWork(bench) {
  const rows = [];
  for (const part of [roster, collecting, download, pages]) rows.push(...(await part(bench)));
  return rows;
}
