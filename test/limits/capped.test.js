// Goes past each size and rate of docs/operators/limits.md, against a gate and a portal that are each held to a memory cap.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { advertisement, bearer, rawRequest } from "../support/raw-http.js";
import { startReceiver } from "../support/receiver.js";
import { GATE_AND_PORTAL, useStack } from "../support/stack.js";
import { answers } from "./answers.js";
import { CROWDS } from "./crowds.js";
import { SIZES_AND_RATES, TIMES } from "./elsewhere.js";
import { FIELDS } from "./fields.js";
import { FILES } from "./files.js";
import { GIT } from "./git.js";
import { PAGES } from "./pages.js";
import { ROWS } from "./table.js";

/** The kernel counts what is reserved, such as the threads' stacks: 160 MB at rest, and 250 MB at the trials' peak. */
const CAP = 300 * 2 ** 20;
const TRIALS = { ...FIELDS, ...GIT, ...FILES, ...PAGES, ...CROWDS };

let passwordsHeld;
const backend = await startReceiver({ after }, async () => (await passwordsHeld) ?? 401);
const stack = await useStack((scratch) => {
  const trigger = join(scratch, "trigger");
  writeFileSync(trigger, `#!/bin/sh\n[ ! -e ${trigger}.sh ] || . ${trigger}.sh\n`, { mode: 0o755 });
  return {
    ...{ maxPushBytes: 11_000_000, maxUploadBytes: 1_000_000, maxUploadFiles: 10, passwordUrl: backend.url },
    ...{ triggers: { "before-refs": [trigger] }, triggerTimeoutSeconds: 60 },
  };
});
const pidsNow = () => GATE_AND_PORTAL.map((part) => stack.parts[part].pid);
const pids = pidsNow();
for (const pid of pids) succeeded(await run("prlimit", [`--pid=${pid}`, `--data=${CAP}`]));

const room = await stack.classroom();
const { ann, task } = room;
const work = await ann.via("https").init(task.path);
const head = await work.commit();
succeeded(await work.push());

const scene = {
  ...{ ...room, stack, work, head, api: stack.api, C: `/courses/${room.course.name}` },
  raw: (path, options = {}) =>
    rawRequest(stack, path, { ...options, headers: { ...bearer(ann.token), ...options.headers } }),
  content: (route, query) => stack.api("GET", `/content/${route}?path=${task.path}${query}`, undefined, ann.token),
  upload: (zip, query = "") => stack.api("POST", `/content/upload?path=${task.path}${query}`, zip, ann.token),
  /** The password backend answers nobody until the function that is returned is called. */
  holdPasswords() {
    let release;
    passwordsHeld = new Promise((resolve) => {
      release = resolve;
    });
    return release;
  },
  async withTrigger(script, trial) {
    const file = join(stack.scratch, "trigger.sh");
    writeFileSync(file, script);
    await trial().finally(() => rmSync(file));
  },
};

test("each row of the table has a trial here, or names its test elsewhere", () => {
  const covered = [TRIALS, TIMES, SIZES_AND_RATES].flatMap(Object.keys);
  assert.deepEqual(ROWS.map(({ what }) => what).sort(), covered.sort());
  for (const { what, limit } of ROWS.filter((row) => row.what in TIMES)) {
    assert.doesNotMatch(limit, /[kMG]B|bytes|characters/, what);
  }
  for (const [file, name] of [...Object.values(TIMES).filter(Boolean), ...Object.values(SIZES_AND_RATES)]) {
    assert.ok(readFileSync(new URL(`../../${file}`, import.meta.url), "utf8").includes(name), `${file}: ${name}`);
  }
});

test("the cap bites", async () => {
  for (const pid of pids)
    assert.match(readFileSync(`/proc/${pid}/limits`, "utf8"), new RegExp(`Max data size +${CAP} +${CAP} `));
  const allocate = (bytes) => run("prlimit", [`--data=${CAP}`, process.execPath, "-e", `Buffer.alloc(${bytes})`]);
  succeeded(await allocate(CAP / 8));
  refused(await allocate(CAP), /allocation failed/);
});

for (const { what, numbers } of ROWS.filter((row) => row.what in TRIALS)) {
  test(`past the limit: ${what}`, async (t) => {
    await TRIALS[what](numbers, scene, t);
    await answers(scene.raw(advertisement(task.path)), 200, new RegExp(`${head} refs/heads/main`));
    assert.deepEqual(pidsNow(), pids);
  });
}

test("after all that, the same processes take a push on each transport", async () => {
  for (const transport of ["https", "ssh"]) {
    const commit = await room.bob.via(transport).push(task.path);
    assert.equal((await stack.submission(task, room.bob.login)).commit, commit);
  }
  assert.deepEqual(pidsNow(), pids);
});
