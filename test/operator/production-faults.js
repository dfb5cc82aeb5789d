// Faults of accounts, owners and grants, which the local stack cannot have. Starting the doctor costs a second, so each
// round breaks several things at once, and then mends them as the doctor says.
import assert from "node:assert/strict";

const NODE_MODULES = "/usr/local/lib/node_modules";
const REPOS = "/var/lib/coursegit/repos";
const sql = (statement) => `mariadb coursegit -e "${statement}"`;
const saving = (...files) => ({
  save: files.map((file) => `cp -p ${file} ${file}.saved`).join("; "),
  restore: files.map((file) => `mv ${file}.saved ${file}`).join("; "),
});
const accounts = saving("/etc/passwd", "/etc/shadow", "/etc/ssh/sshd_config");
const tmpfiles = "systemd-tmpfiles --create /etc/coursegit/tmpfiles.conf";

/** Each fault is how to break it, what the doctor must say, and how to mend it. */
const ROUNDS = {
  "accounts and rights": [
    [`${accounts.save}; usermod --shell /usr/sbin/nologin git`, /accounts: git's shell is .*nologin/, accounts.restore],
    ["usermod --lock git; sed -i 's/^UsePAM yes/UsePAM no/' /etc/ssh/sshd_config", /sshd: git is locked/, ""],
    ["sed -i '/^git:/s|/var/lib/coursegit|/gone|' /etc/passwd", /accounts: git has no home/, ""],
    [`chmod 755 ${REPOS}`, /permissions: www-data can enter .*repos/, `chmod 700 ${REPOS}`],
    ["chmod 755 /run/coursegit/git", /permissions: www-data can enter \/run\/coursegit\/git/, tmpfiles],
    ["chmod 700 /run/coursegit/nginx", /permissions: www-data cannot enter \/run\/coursegit\/nginx/, ""],
    ["chmod 644 /etc/coursegit/git.json", /permissions: coursegit-keys can read .*git.json/, "coursegit render"],
    ["chmod 600 /etc/coursegit/keys.json", /permissions: coursegit-keys cannot read .*keys.json/, ""],
    ["chown git /etc/coursegit/hooks/pre-receive", /permissions: git can change .*pre-receive/, ""],
    [
      "chmod 644 /etc/coursegit/settings.json",
      /permissions: git can read .*settings.json/,
      "chmod 600 /etc/coursegit/settings.json",
    ],
    [
      `chmod 700 ${NODE_MODULES}/coursegit`,
      /launcher: git cannot read .*shell.cjs/,
      `chmod 755 ${NODE_MODULES}/coursegit`,
    ],
    ["ln -s /bin/true /usr/local/sbin/nc", /launcher: nc is missing, or lacks -N/, "rm /usr/local/sbin/nc"],
    [
      `printf '#!/bin/sh\\necho git version 2.9.5' >/usr/local/sbin/git; chmod +x /usr/local/sbin/git`,
      /git: Git 2.9 ignores core.fsync/,
      "rm /usr/local/sbin/git",
    ],
    [`mkdir ${REPOS}/.scratch/by-root`, /owners: .*by-root/, `rmdir ${REPOS}/.scratch/by-root`],
    [
      sql("GRANT DROP ON coursegit.* TO coursegit@localhost"),
      /grants: coursegit has DROP/,
      sql("REVOKE DROP ON coursegit.* FROM coursegit@localhost"),
    ],
    [
      sql("GRANT SELECT ON users TO coursegit_keys@localhost"),
      /grants: coursegit_keys can read password hashes/,
      sql("REVOKE ALL PRIVILEGES, GRANT OPTION FROM coursegit_keys@localhost"),
    ],
  ],
  "a shared user ID, missing grants and a full disk": [
    ["", /grants: coursegit_keys cannot look keys up/, "mariadb </etc/coursegit/sql/keys.sql"],
    [
      sql("REVOKE DELETE ON coursegit.* FROM coursegit@localhost"),
      /grants: coursegit lacks DELETE on \w+/,
      "mariadb </etc/coursegit/sql/users.sql",
    ],
    [
      `${accounts.save}; sed -i "s/^git:x:[0-9]*/git:x:$(id -u www-data)/" /etc/passwd`,
      /accounts: .* are not four different accounts/,
      accounts.restore,
    ],
    ["", /fcgiwrap: fcgiwrap does not run as git/, ""],
    [
      `mount -t tmpfs -o size=1m,nr_inodes=50 small ${REPOS}; touch $(seq -f ${REPOS}/%g 46)`,
      /disk: .* has room for 3 more files/,
      `umount ${REPOS}`,
    ],
    ["", /disk: .* has 1 MB free/, ""],
    ["", /folders: These repositories have pushes, and no folder/, ""],
    ["export NODE_EXTRA_CA_CERTS=", /http: Node does not trust the certificate/, ""],
    [
      "sed -i '/^git:/s|/bin/sh|/bin/bash|' /etc/passwd",
      /accounts: git's shell is \/bin\/bash, whose start-up files/,
      "",
    ],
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
