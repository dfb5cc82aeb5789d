// Follows docs/operators/install.md on the private machine, and adds the student ann as a backend would.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gitClient } from "../support/git-client.js";
import { succeeded, until } from "../support/processes.js";
import { guide, SQL_CLIENT } from "./machine.js";

export const steps = guide("operators/install.md");
export const numbered = Object.keys(steps).filter((title) => /^[2-9]\. /.test(title));
export const SITE = "/etc/nginx/sites-enabled/faculty.conf";
export const TOKEN = "cgt_ann";
/** In place of the guide's name. A grant can take `_` for a wildcard. */
export const DATABASE = "course_git";
const BACKEND_PASSWORD = "The-backend-1";

/** The command by which the database's administrator runs a statement. */
export const sql = (statement) => `${SQL_CLIENT} ${DATABASE} -e "${statement}"`;

export async function followGuide(machine) {
  const { sh, attempt, dir } = machine;
  succeeded(await machine.online(steps["1. Packages"].sh));
  await sh(`sed -i 's|# MORE|${steps["6. nginx"].nginx.trim()}|' ${SITE}`);
  // As one session, in which the strict umask of the settings' step stays in force.
  const session = numbered.map((title) => steps[title].sh).join("");
  const transcript = await sh(session.replace('"name": "coursegit"', `"name": "${DATABASE}"`));

  await sh(`ssh-keygen -q -t ed25519 -N '' -f ann.key
    ${SQL_CLIENT} </etc/coursegit/sql/backend.sql
    ${sql(`ALTER USER coursegit_backend@localhost IDENTIFIED BY '${BACKEND_PASSWORD}' ACCOUNT UNLOCK`)}`);
  const asBackend = (input) =>
    attempt(`${SQL_CLIENT} -N -u coursegit_backend -p${BACKEND_PASSWORD} ${DATABASE}`, { input });
  succeeded(
    await asBackend(`INSERT INTO users (login) VALUES ('ann');
    SET @ann = LAST_INSERT_ID();
    INSERT INTO ssh_keys (user_id, public_key) VALUES (@ann, '${readFileSync(join(dir, "ann.key.pub"), "utf8").trim()}');
    INSERT INTO tokens (user_id, hash) VALUES (@ann, SHA2('${TOKEN}', 256));
    INSERT INTO members (course_id, user_id) SELECT id, @ann FROM courses;
    INSERT INTO tasks (course_id, name) SELECT id, 'task1' FROM courses;`),
  );

  function ann(transport, https = "https://www.uni.example/git") {
    const where = { https, ssh: "ssh://git@www.uni.example", scratch: dir, caFile: "/etc/ssl/certs/uni.pem" };
    const credentials = { name: "ann", secret: TOKEN, keyFile: join(dir, "ann.key") };
    return gitClient({ ...where, knownHostsFile: join(dir, "known_hosts") }, transport, credentials);
  }

  /** Clones, pushes 2 MB that nginx must spool, and finds the commit in the record. */
  async function cloneAndPush({ url, env }) {
    const script = `cd $(mktemp -d -p .); git -c init.defaultBranch=main clone -q ${url("graphics/task1")} .
    head -c 2000000 /dev/urandom >data; git add data; git commit -qm Data; git push -q origin HEAD; git rev-parse HEAD`;
    const { stdout, stderr } = succeeded(await attempt(script, { env }));
    assert.match(stderr, /Saved in graphics\/task1/);
    assert.equal((await asBackend("SELECT after_commit FROM pushes ORDER BY id DESC LIMIT 1")).stdout, stdout);
  }

  const curl = (path, options = "") => sh(`curl -si ${options} 'https://www.uni.example${path}'`);
  const ready = (base = "https://www.uni.example/git") =>
    until("the service", async () => (await attempt(`curl -f ${base}/api/health/ready`)).status === 0);

  const readSettings = async () => JSON.parse(await sh("cat /etc/coursegit/settings.json"));
  async function changeSettings(changes) {
    const settings = { ...(await readSettings()), ...changes };
    await sh("cat >/etc/coursegit/settings.json", { input: JSON.stringify(settings) });
  }

  return { ...machine, transcript, asBackend, ann, cloneAndPush, curl, ready, readSettings, changeSettings };
}

/** Runs the command that the doctor prints under `finding`. Afterwards that check must find nothing at all. */
export async function mendAsPrinted({ sh, attempt, ready }, check, finding, options = "") {
  const doctor = async () => (await attempt(`coursegit doctor ${options} --only ${check}`)).stdout;
  const report = await doctor();
  assert.match(report, finding);
  const lines = report.split("\n");
  const [, command] = /`(.+?)`/.exec(lines[lines.findIndex((line) => finding.test(line)) + 1]) ?? assert.fail(report);
  await sh(command);
  if (command.includes("systemctl")) await ready();
  assert.match(await doctor(), new RegExp(`^ok +${check}\n`), command);
}
