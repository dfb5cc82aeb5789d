// Faults of accounts, owners and grants, which the local stack cannot have. Starting the doctor costs a second, so each
// round breaks several things at once. remedies.test.js has the faults for which the doctor prints a command.
import assert from "node:assert/strict";
import { sql } from "./installation.js";

const PACKAGE = "/usr/local/lib/node_modules/coursegit";
export const REPOS = "/var/lib/coursegit/repos";
const ACCOUNT_FILES = ["passwd", "shadow", "group", "gshadow", "ssh/sshd_config"].map((name) => `/etc/${name}`);
export const accounts = {
  save: ACCOUNT_FILES.map((file) => `cp -p ${file} ${file}.saved`).join("; "),
  restore: ACCOUNT_FILES.map((file) => `mv ${file}.saved ${file}`).join("; "),
};

/** Each fault is how to break it, what the doctor must say, and how to mend it. */
const ROUNDS = {
  "a shared user ID, an old git and a full disk": [
    [
      `${accounts.save}; sed -i "s/^git:x:[0-9]*/git:x:$(id -u www-data)/" /etc/passwd`,
      /accounts: .* are not four different accounts/,
      accounts.restore,
    ],
    ["", /fcgiwrap: fcgiwrap does not run as git/, ""],
    [`chmod 700 ${PACKAGE}`, /launcher: git cannot read .*shell.cjs/, `chmod 755 ${PACKAGE}`],
    [
      `printf '#!/bin/sh\\necho git version 2.9.5' >/usr/local/sbin/git; chmod +x /usr/local/sbin/git`,
      /git: Git 2.9 ignores core.fsync/,
      "rm /usr/local/sbin/git",
    ],
    [
      `mount -t tmpfs -o size=1m,nr_inodes=50 small ${REPOS}; touch $(seq -f ${REPOS}/%g 46)`,
      /disk: .* has room for 3 more files/,
      `umount ${REPOS}`,
    ],
    ["", /disk: .* has 1 MB free/, ""],
    ["", /folders: These repositories have pushes, and no folder/, ""],
    ["export NODE_EXTRA_CA_CERTS=", /http: Node does not trust the certificate/, ""],
  ],
  "a login shell, a binary log, plain HTTP and a filling disk": [
    [
      `${accounts.save}; usermod --shell /etc/coursegit/launcher git`,
      /sshd: For git, exposeauthinfo is "no"/,
      accounts.restore,
    ],
    [sql("SET GLOBAL sync_binlog = 0"), /sync: The binary log is not synced/, sql("SET GLOBAL sync_binlog = 1")],
    ["export COURSEGIT_HTTP_URL=http://www.uni.example/git", /http: httpUrl has no TLS/, ""],
    [
      `export COURSEGIT_MAX_PUSH_BYTES=1; mount -t tmpfs -o size=1m small ${REPOS}; fallocate -l 1000000 ${REPOS}/data`,
      /disk: .* under a tenth of its size/,
      `umount ${REPOS}`,
    ],
  ],
};

export async function productionFaults(t, { sh, attempt }) {
  for (const [name, faults] of Object.entries(ROUNDS)) {
    await t.test(name, async () => {
      const report = await attempt([...faults.map(([breaks]) => breaks), "coursegit doctor"].join("\n"));
      await sh(faults.map(([, , mends]) => mends).join("\n"));
      assert.equal(report.status, 1, report.stderr);
      for (const [, finding] of faults) assert.match(report.stdout, finding);
    });
  }
  await sh("coursegit doctor");
}
