// What must hold after the run. Each check returns the breaches that it found.
import { NO_COMMIT } from "@coursegit/core/refs";
import { run } from "../support/processes.js";
import { recordFaults } from "../support/record.js";
import { FORBIDDEN_REF } from "./clients.js";

/** Far above the sum of the limits that a request can meet, even on a loaded machine. */
export const BOUND_SECONDS = 120;

const describe = ({ person, transport, ref, commit, stderr }) =>
  `${person.login} ${transport} ${ref} ${commit}: ${stderr}`;

/** Git said that it changed the ref, as opposed to finding it up to date. */
export const wasAccepted = ({ stdout }) => /^[ +*-]\t/m.test(stdout);

export async function breaches(stack, { attempts, trespasses, intruderIds, requests }) {
  const record = await stack.sql("SELECT * FROM pushes ORDER BY id");
  // A student makes one push at a time, so its time of arrival tells which attempt a row belongs to.
  const isOf = (attempt, row) =>
    row.user_id === attempt.person.id &&
    row.ref === attempt.ref &&
    row.after_commit === (attempt.commit ?? NO_COMMIT) &&
    row.pushed_at >= attempt.began &&
    row.pushed_at <= attempt.ended;
  const rowsOf = (attempt) => record.filter((row) => isOf(attempt, row));
  const deliveries = await stack.sql("SELECT push_id, state FROM deliveries");
  const announced = new Set(requests.map(({ json }) => JSON.stringify(json)));

  return {
    "accepted, but not recorded": attempts.filter((one) => wasAccepted(one) && rowsOf(one).length === 0).map(describe),
    "recorded twice": attempts.filter((one) => rowsOf(one).length > 1).map(describe),
    "recorded, but pushed by nobody": record
      .filter((row) => !attempts.some((one) => isOf(one, row)))
      .map((row) => JSON.stringify(row)),
    "record and repository disagree": await recordFaults(stack),
    "webhooks missing or doubled": [
      ...record
        .filter(({ id }) => deliveries.filter((one) => one.push_id === id).length !== 1)
        .map(({ id }) => `push ${id}`),
      ...(announced.size > record.length ? [`${announced.size} events for ${record.length} pushes`] : []),
    ],
    "let in wrongly": [
      ...trespasses.filter(({ status }) => status === 0).map(({ what, transport }) => `${what} (${transport})`),
      ...record.filter((row) => intruderIds.includes(row.user_id)).map((row) => JSON.stringify(row)),
      ...(await run("find", ["-H", stack.repoRoot, "-path", `*/${FORBIDDEN_REF}`])).stdout.split("\n").filter(Boolean),
    ],
    "right credentials refused": attempts
      .filter(({ stderr }) =>
        /Authentication failed|error: 401|Permission denied|not registered|was removed/.test(stderr),
      )
      .map(describe),
    "took too long": [...attempts, ...trespasses]
      .filter(({ began, ended }) => ended - began > BOUND_SECONDS * 1000)
      .map(({ transport, began, ended }) => `${transport}: ${ended - began} ms`),
  };
}
