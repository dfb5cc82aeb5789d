// What only a newer sshd and nginx can show. Its name keeps this file out of npm test: run.sh names it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { followGuide, mendAsPrinted, SITE, TOKEN } from "../operator/installation.js";
import { useMachine } from "../operator/machine.js";
import { succeeded } from "../support/processes.js";

const installation = await followGuide(await useMachine());
const { sh, attempt, ann, curl } = installation;
const { sshOptions, url, env } = ann("ssh");

/** Classmates at ann's address try an unknown key and a wrong user name, and decline the host key. Then ann fetches. */
async function afterClassmatesFail() {
  const options = "-F /dev/null -o BatchMode=yes -i professor.key";
  await sh(`for _ in 1 2 3 4 5 6 7 8; do
    ssh ${options} -o UserKnownHostsFile=known_hosts git@www.uni.example || true
    ssh ${options} -o UserKnownHostsFile=known_hosts bob@www.uni.example || true
    ssh ${options} -o UserKnownHostsFile=/dev/null git@www.uni.example || true
  done`);
  return attempt(`git ls-remote ${url("graphics/task1")}`, { env });
}

test("after the guide, failed logins shut nobody else out, and a crash is still penalised", async () => {
  succeeded(await afterClassmatesFail());
  assert.match(await sh("sshd -T"), /^PerSourcePenalties crash:90/im);
});

test("without the guide's link they do, and either of the doctor's two remedies helps", async () => {
  const link = "/etc/ssh/sshd_config.d/10-coursegit-penalties.conf";
  await sh(`rm ${link}; systemctl reload ssh`);
  assert.notEqual((await afterClassmatesFail()).status, 0);
  await mendAsPrinted(installation, "sshd", /^warning .* shut out a whole lab/m);
  succeeded(await afterClassmatesFail());

  await sh(`rm ${link}; echo PerSourcePenaltyExemptList 127.0.0.0/8 >${link}; systemctl reload ssh`);
  await sh("coursegit doctor --strict --only sshd");
  succeeded(await afterClassmatesFail());
  assert.match(await sh(`ssh ${sshOptions.join(" ")} git@www.uni.example info`), /Hello ann/);
});

test("the pages, signing in, the API and git's requests work over HTTP/3", async () => {
  // Without reuseport, the packets of one connection reach different workers.
  await sh(`sed -i 's/listen 443 ssl.*/&\\n listen 443 quic reuseport;/' ${SITE}; nginx -t; systemctl reload nginx`);
  const request = (path, options = "") => curl(`/git${path}`, `--show-error --http3-only ${options}`);
  assert.match(
    await request("/api/v1/users/ann", `-H 'Authorization: Bearer ${TOKEN}'`),
    /^HTTP\/3 200.*"login":"ann"/s,
  );
  assert.match(
    await request("/graphics/task1.git/info/refs?service=git-upload-pack", `-u ann:${TOKEN}`),
    /^HTTP\/3 200.*service=git-upload-pack/s,
  );

  const password = "a long enough password";
  const asAdmin = `-X PUT -H "Authorization: Bearer $(cat admin-token)" --json '${JSON.stringify({ password })}'`;
  assert.match(await request("/api/v1/users/ann", asAdmin), /^HTTP\/3 200/);
  const browser = "--location --cookie cookies --cookie-jar cookies";
  const page = await request("/", browser);
  const [, action] = /^HTTP\/3 200.*?<form[^>]* action="\/git([^"]+)"/ms.exec(page) ?? assert.fail(page);
  const hidden = [...page.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map(([, ...field]) => field);
  const form = new URLSearchParams([...hidden, ["name", "ann"], ["password", password]]);
  const home = await request(action, `${browser} -H 'Origin: https://www.uni.example' --data '${form}'`);
  assert.match(home, /^HTTP\/3 200.*Computer graphics/ms);
  await sh("coursegit doctor --only nginx http");
});
