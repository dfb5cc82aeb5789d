// The people of the run: students who push all the time, and others who try what they may not.
import { setTimeout as sleep } from "node:timers/promises";
import { minutesFromNow } from "../support/provision.js";
import { TRANSPORTS } from "../support/stack.js";

export const FORBIDDEN_REF = "refs/heads/forbidden";

/** Runs git, and notes when and how it ended. */
async function noted(journal, fields, start) {
  const began = Date.now();
  const result = await start();
  const entry = { ...fields, ...result, began, ended: Date.now() };
  journal.push(entry);
  return entry;
}

/** Half of them work alone, and the others race each other in pairs. `attempts` gets every push. */
export async function enrolStudents(stack, count, attempts) {
  const people = await Promise.all(Array.from({ length: count }, () => stack.user("student")));
  const course = await stack.course({ students: people });
  const [alone, together] = [await course.task(), await course.task({ mode: "group" })];
  const firstPaired = count - 2 * Math.floor(count / 4);
  for (let at = firstPaired; at < count; at += 2) await course.group(`pair${at}`, people.slice(at, at + 2));
  await stack.insert("ref_rules", { taskId: alone.id, effect: "deny", pattern: FORBIDDEN_REF, onCreate: true });

  const students = await Promise.all(
    people.map(async (person, index) => {
      const transport = TRANSPORTS[index % 2];
      const work = await person.via(transport).clone((index < firstPaired ? alone : together).path);
      const commits = [await work.commit()];
      let branches = 0;
      const push = (ref, commit) =>
        noted(attempts, { person, transport, ref, commit }, () => work.push("--porcelain", `+${commit ?? ""}:${ref}`));
      return {
        /** Of 10: one rewinds, one makes a branch and deletes it, one may repeat a failed push, and the rest add a commit. */
        async step(roll) {
          if (roll === 0) return push("refs/heads/main", commits.at(-3) ?? commits[0]);
          if (roll === 1) {
            const ref = `refs/heads/${person.login}/${++branches}`;
            const made = await push(ref, commits.at(-1));
            return made.status === 0 ? push(ref, null) : made;
          }
          if (roll > 2) commits.push(await work.commit());
          return push("refs/heads/main", commits.at(-1));
        },
      };
    }),
  );
  return { students, course, task: alone, victim: people[0] };
}

/** Each of these must fail, whatever is broken at the time. `trespasses` gets every try. */
export async function enrolIntruders(stack, { course, task, victim }, trespasses) {
  const [eve, revoked, disabled] = await Promise.all([
    stack.user("eve"),
    stack.user("revoked"),
    stack.user("disabled", { disabled: true }),
  ]);
  for (const person of [eve, revoked, disabled]) await course.enrol(person);
  await stack.sql("DELETE FROM tokens WHERE user_id = ?; DELETE FROM ssh_keys WHERE user_id = ?", [
    revoked.id,
    revoked.id,
  ]);
  const closed = await course.task({ closesAt: minutesFromNow(-60) });
  const work = await eve.via("https").init(task.path);
  await work.commit();
  const push = (client, path, ref = "refs/heads/main") =>
    client.git(["push", client.url(path), `+HEAD:${ref}`], { cwd: work.dir });
  const theirs = `${task.path}/${victim.login}`;
  const tries = {
    // Only the hook stands in the way of this one.
    "a forbidden ref": (via) => push(eve.via(via), task.path, FORBIDDEN_REF),
    "reading another's work": (via) => eve.via(via).lsRemote(theirs),
    "writing another's work": (via) => push(eve.via(via), theirs),
    "a closed task": (via) => push(eve.via(via), closed.path),
    "a revoked credential": (via) => push(revoked.via(via), task.path),
    "a disabled account": (via) => push(disabled.via(via), task.path),
  };
  const names = ["a forbidden ref", ...Object.keys(tries)];
  return {
    ids: [eve.id, revoked.id, disabled.id],
    async step(roll) {
      const [what, transport] = [names[roll % names.length], TRANSPORTS[Math.floor(roll / names.length) % 2]];
      await noted(trespasses, { what, transport }, () => tries[what](transport));
      await sleep(200);
    },
  };
}
