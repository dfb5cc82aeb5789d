// Subrequests a second, asked on the service's socket as nginx asks them, each for a random user.
import { randomInt } from "node:crypto";
import { connect } from "node:net";
import { join } from "node:path";
import { socketPaths } from "@coursegit/core/settings";
import { accepts } from "@coursegit/gate/process/sockets";
import { supervise } from "@coursegit/operator/dev/supervisor";
import { startCoursegit } from "./clients.js";
import { comparison, interleave } from "./measure.js";

const CONNECTIONS = 32;
const REPOSITORIES = 1000;
const STUDENTS = 1000;

/** Each user has a token and ten acl rows. The first thousand are also the students of one task. */
async function populated(bench, users) {
  const stack = await startCoursegit(bench);
  const task = await (await stack.course()).task();
  await stack.sql(`
    INSERT INTO users (id, login) SELECT seq, CONCAT('u', seq) FROM seq_1_to_${users};
    INSERT INTO tokens (user_id, hash) SELECT id, SHA2(CONCAT('cgt_', id), 256) FROM users;
    INSERT INTO repos (id, path) SELECT CONCAT('r', seq), CONCAT('plain/r', seq) FROM seq_0_to_${REPOSITORIES - 1};
    INSERT INTO acl (user_id, repo_id, access)
      SELECT id, CONCAT('r', (id + seq) % ${REPOSITORIES}), 'read' FROM users, seq_0_to_9 ORDER BY id;
    INSERT INTO members (course_id, user_id) SELECT courses.id, users.id FROM courses, users WHERE users.id <= ${STUDENTS};
    ANALYZE TABLE users, tokens, repos, acl, members`);
  const socket = socketPaths(stack.settings).auth;
  const byAcl = (user = randomInt(users) + 1) => subrequest(user, `plain/r${user % REPOSITORIES}`);
  const byRole = (user = randomInt(STUDENTS) + 1) => subrequest(user, task.path);
  // The first use of each repository makes it, which is not what is measured.
  for (const request of [byAcl, byRole]) {
    let asked = 0;
    await ask(socket, () => asked < STUDENTS && request(++asked));
  }
  return { stack, socket, byAcl, byRole };
}

function subrequest(user, path) {
  const headers = [
    `Authorization: Bearer cgt_${user}`,
    `X-User-Id: ${user}`,
    `X-Original-Uri: /${path}.git/git-upload-pack`,
    "X-Original-Method: POST",
    "X-Client-Address: 127.0.0.1",
    `X-Request-Id: ${"a".repeat(32)}`,
    "Git-Protocol: version=2",
  ];
  return `GET /auth HTTP/1.1\r\nHost: coursegit\r\n${headers.join("\r\n")}\r\n\r\n`;
}

/** Sends what `next` gives until it gives nothing, and counts the answers. Any but a 204 is an error. */
async function ask(socket, next) {
  let answers = 0;
  const converse = (resolve, reject) => {
    const connection = connect(socket).on("error", reject).on("close", resolve);
    const send = () => {
      const request = next();
      if (request) connection.write(request);
      else connection.end();
    };
    connection.on("data", (reply) => {
      if (reply.latin1Slice(9, 12) !== "204")
        return connection.destroy(new Error(`a subrequest was refused: ${reply}`));
      answers++;
      send();
    });
    send();
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, () => new Promise(converse)));
  return answers;
}

function rate(socket, request) {
  return async () => {
    const start = performance.now();
    const answers = await ask(socket, () => performance.now() - start < 1500 && request());
    return (answers * 1000) / (performance.now() - start);
  };
}

export async function authRate(bench) {
  const users = Math.max(STUDENTS, bench.size(100_000));
  const [small, large] = [await populated(bench, STUDENTS), await populated(bench, users)];
  const socket = join(small.stack.scratch, "one-query.sock");
  const argv = [process.execPath, "test/bench/one-query-server.js", small.stack.settingsFile, socket];
  const yardstick = supervise(
    "the yardstick",
    { argv, env: process.env, logFile: `${socket}.log`, isReady: () => accepts(socket) },
    () => {},
  );
  await yardstick.start();
  bench.after(() => yardstick.stop());

  const contenders = {
    yardstick: rate(socket, small.byAcl),
    byAcl: rate(small.socket, small.byAcl),
    byRole: rate(small.socket, small.byRole),
    large: rate(large.socket, large.byAcl),
  };
  const rates = await interleave(contenders, Math.max(3, bench.size(7)), 2);
  return [
    comparison("subrequests, by acl row", "/s", rates.byAcl, "one query", rates.yardstick, { atLeast: 0.5 }),
    comparison("subrequests, by role", "/s", rates.byRole, "one query", rates.yardstick, { atLeast: 0.5 }),
    comparison(`subrequests, ${users} users, ${users * 10} acl rows`, "/s", rates.large, "1,000 users", rates.byAcl, {
      atLeast: 0.9,
    }),
  ];
}
