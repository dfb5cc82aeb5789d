// Each command that the doctor prints is taken from its output and run as it stands, and the finding must go.
import { test } from "node:test";
import { DATABASE, followGuide, mendAsPrinted, sql } from "./installation.js";
import { useMachine } from "./machine.js";
import { accounts, REPOS } from "./production-faults.js";

const SITE_DIR = "/etc/coursegit";
const grant = (statement, user) => sql(`${statement} ${user}@localhost`);

/** Each is the check, what it must find, how to cause that, and any tidying that is left after the remedy. */
const FAULTS = [
  ["accounts", /no account git/, `${accounts.save}; userdel --force git`, accounts.restore],
  ["accounts", /no account coursegit-keys/, `${accounts.save}; userdel coursegit-keys`, accounts.restore],
  ["accounts", /git's shell is .*nologin/, "usermod --shell /usr/sbin/nologin git"],
  ["accounts", /git's shell is \/bin\/bash, whose start-up files/, "usermod --shell /bin/bash git"],
  [
    "accounts",
    /git has no home/,
    `${accounts.save}; sed -i "/^git:/s|/var/lib/coursegit|/var/git's home|" /etc/passwd`,
    accounts.restore,
  ],
  [
    "sshd",
    /git is locked/,
    `${accounts.save}; usermod --lock git; sed -i 's/^UsePAM yes/UsePAM no/' /etc/ssh/sshd_config`,
    accounts.restore,
  ],
  ["sshd", /git has expired/, "usermod --expiredate 2020-01-01 git"],
  ["permissions", /www-data can read .*repos/, `chmod 755 ${REPOS}`],
  ["permissions", /www-data cannot enter .*repos/, `chown :git ${REPOS}; chmod 700 ${REPOS}; chmod 755 ${REPOS}/*.git`],
  ["permissions", /www-data can enter .*\.git/, `chmod 755 ${REPOS}/*.git`],
  ["permissions", /www-data cannot open .*\.lfs/, `runuser -u git -- mkdir -m 700 ${REPOS}/.lfs`],
  ["permissions", /www-data can enter \/run\/coursegit\/git/, "chmod 755 /run/coursegit/git"],
  ["permissions", /www-data cannot enter \/run\/coursegit\/nginx/, "chmod 700 /run/coursegit/nginx"],
  ["permissions", /coursegit-keys can read .*git.json/, `chmod 644 ${SITE_DIR}/git.json`],
  ["permissions", /coursegit-keys cannot read .*keys.json/, `chmod 600 ${SITE_DIR}/keys.json`],
  ["permissions", /git can change .*pre-receive/, `chown git ${SITE_DIR}/hooks/pre-receive`],
  ["permissions", /git can read .*settings.json/, `chmod 644 ${SITE_DIR}/settings.json`],
  ["launcher", /netcat is not OpenBSD's/, "apt-get remove netcat-openbsd"],
  ["launcher", /git cannot run \/gone/, `sed -i "s|env -i '|&/gone|" ${SITE_DIR}/launcher`],
  ["git", /core.fsync is not all/, `sed -i /fsync/d ${SITE_DIR}/gitconfig`],
  ["nginx", /the service is never asked/, `sed -i '/auth_request \\//d' ${SITE_DIR}/nginx-locations.conf`],
  ["owners", /by-root/, `mkdir ${REPOS}/.scratch/by-root`],
  [
    "disk",
    /less than one push may bring/,
    `mount -t tmpfs -o size=1m,uid=$(id -u git) small ${REPOS}; install -d -o git ${REPOS}/.scratch
      fallocate -l 1000000 ${REPOS}/.scratch/left; touch -d 2020-01-01 ${REPOS}/.scratch/left
      sed -i '1s/{/{"maxPushBytes": 500000,/' ${SITE_DIR}/settings.json`,
    `umount ${REPOS}; sed -i '1s/"maxPushBytes": 500000,//' ${SITE_DIR}/settings.json`,
  ],
  ["grants", /coursegit has DROP/, grant("GRANT DROP ON users TO", "coursegit")],
  [
    "grants",
    /coursegit lacks .*DELETE on \w+/,
    `${grant("REVOKE ALL PRIVILEGES, GRANT OPTION FROM", "coursegit")}; ${grant(`GRANT SELECT ON ${DATABASE}.users TO`, "coursegit")}`,
  ],
  ["grants", /could not be checked: Access denied/, sql("ALTER USER coursegit@localhost IDENTIFIED BY 'Another-1'")],
  ["grants", /coursegit_keys can read password hashes/, grant("GRANT SELECT ON users TO", "coursegit_keys")],
  ["grants", /coursegit_keys cannot look keys up/, grant("REVOKE ALL PRIVILEGES, GRANT OPTION FROM", "coursegit_keys")],
  ["files", /lacks hooks\/post-receive/, `rm ${SITE_DIR}/hooks/post-receive`],
  ["fcgiwrap", /No fcgiwrap listens/, "systemctl stop coursegit-fcgiwrap"],
  ["fcgiwrap", /16 workers, and gitWorkers is 17/, `sed -i '1s/{/{"gitWorkers": 17,/' ${SITE_DIR}/settings.json`],
  ["http", /does not answer/, "systemctl stop nginx"],
  ["http", /answers 503/, "systemctl stop coursegit"],
];

const installation = await followGuide(await useMachine());
const { sh, ann, cloneAndPush } = installation;
await cloneAndPush(ann("https"));

for (const [check, finding, cause, tidy = ""] of FAULTS) {
  test(`${check}: ${finding.source}`, async () => {
    await sh(cause);
    await mendAsPrinted(installation, check, finding).finally(() => sh(tidy));
  });
}

test("a command works on the settings that the doctor was given", async () => {
  await sh(`sed '1s/{/{"maxUploadFiles": 7,/' ${SITE_DIR}/settings.json >'other settings.json'`);
  await mendAsPrinted(installation, "files", /do not match the settings/, "--settings 'other settings.json'");
  await sh("coursegit render");
});

test("after all these remedies the installation is sound", async () => {
  await sh("coursegit doctor");
  await cloneAndPush(ann("ssh"));
});
