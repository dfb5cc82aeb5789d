// Harms a stack while clients push, waits for it to mend itself, and checks what it promised them.
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { databaseServer } from "@coursegit/operator/dev/database";
import { chance } from "../support/chance.js";
import { until } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { MYSQL, openStack } from "../support/stack.js";
import { BOUND_SECONDS, breaches, wasAccepted } from "./checks.js";
import { enrolIntruders, enrolStudents } from "./clients.js";
import { faultsOf } from "./faults.js";

function moveOnto(disk, stackDir) {
  mkdirSync(join(disk.dir, "repos"));
  databaseServer(MYSQL).prepare(join(disk.dir, "database"));
  for (const name of ["repos", "database"]) symlinkSync(join(disk.dir, name), join(stackDir, name));
}

export async function faultRun({ seed, faults, clients, disk, say }) {
  const stack = await openStack((scratch) => {
    if (disk) moveOnto(disk, dirname(scratch));
    return { database: { timeoutSeconds: 3 } };
  });
  const endings = [];
  const [attempts, trespasses, loops] = [[], [], []];
  let running = true;
  try {
    const { url, requests } = await startReceiver({ after: (end) => endings.push(end) });
    await stack.insert("webhooks", { name: "all", url, secret: "sample" });
    const room = await enrolStudents(stack, clients, attempts);
    const intruders = await enrolIntruders(stack, room, trespasses);
    const keepAt = async (actor, below, limit) => {
      while (running) await actor.step(below(limit));
    };
    loops.push(...room.students.map((student, index) => keepAt(student, chance(seed, index), 10)));
    loops.push(keepAt(intruders, chance(seed, "intruders"), 1400));

    const harm = await inflict(faultsOf(stack, disk, chance(seed, "details")), { seed, faults, attempts, say });
    running = false;
    await Promise.all(loops);
    // Whatever was left behind, everyone can push again.
    for (const student of room.students) await until("a last push", async () => wasAccepted(await student.step(9)));
    await until("the record to settle", async () => (await stack.api("GET", "/pushes?limit=1")).status === 200);
    await until(
      "the webhooks",
      async () => (await stack.sql("SELECT 1 FROM deliveries WHERE state != 'delivered'")).length === 0,
      600,
    );

    const [{ recorded }] = await stack.sql("SELECT COUNT(*) AS recorded FROM pushes");
    const found = await breaches(stack, { attempts, trespasses, intruderIds: intruders.ids, requests });
    const longest = Math.max(...[...attempts, ...trespasses].map(({ began, ended }) => ended - began));
    const accepted = attempts.filter(wasAccepted).length;
    const counts = { pushes: attempts.length, accepted, recorded, trespasses: trespasses.length };
    return { seed, clients, ...harm, ...counts, longestRequestSeconds: longest / 1000, breaches: found };
  } catch (error) {
    for (const part of ["service", "portal", "database"]) say(`${part}.log ends:\n${stack.log(part).slice(-3000)}`);
    for (const { transport, stderr } of attempts.slice(-5)) say(`${transport}: ${stderr}`);
    throw error;
  } finally {
    running = false;
    await stack.close();
    await Promise.allSettled(loops);
    for (const end of endings) end();
  }
}

/** Deals the faults from a shuffled pack, so that a short run has every kind. */
async function inflict(kinds, { seed, faults, attempts, say }) {
  const below = chance(seed, "order");
  const [dealt, pack] = [{}, []];
  let slowest = 0;
  for (let number = 1; number <= faults; number++) {
    if (pack.length === 0) pack.push(...Object.keys(kinds));
    const [name] = pack.splice(below(pack.length), 1);
    await sleep(below(400));
    say(`${number}: ${name}`);
    await kinds[name]();
    dealt[name] = (dealt[name] ?? 0) + 1;
    // One in four is followed at once by the next, which then meets a stack that is still recovering.
    if (below(4) === 0 && number < faults) continue;
    const since = Date.now();
    const works = (via) => attempts.some((one) => one.began > since && one.transport === via && wasAccepted(one));
    await until(`recovery from "${name}"`, () => works("https") && works("ssh"), BOUND_SECONDS);
    slowest = Math.max(slowest, Date.now() - since);
  }
  return { faults: dealt, slowestRecoverySeconds: slowest / 1000 };
}
