// A Galera cluster of three MariaDB nodes, with every port on loopback.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SERVER_PATH } from "@coursegit/gate/process/installation";
import { databaseServer } from "@coursegit/operator/dev/database";
import { holdPort } from "@coursegit/operator/dev/ports";
import { supervise } from "@coursegit/operator/dev/supervisor";
import { createConnection } from "mysql2/promise";
import { signal } from "./process-tree.js";

const LOGIN = { user: "coursegit", password: "sample" };
// The nodes start from one copy, as a cluster does that has lost power all at once. So none needs a transfer of state
// from another, which is slow, and which rsync refuses to root.
const HISTORY = "c0ffee00-0000-4000-8000-000000000001";
const MEMBERS = [1, 2, 3].map((number) => `c0ffee0${number}-0000-4000-8000-00000000000${number}`);
const LAST_VIEW = [
  "#vwbeg",
  `view_id: 3 ${MEMBERS[0]} 3`,
  "bootstrap: 0",
  ...MEMBERS.map((id) => `member: ${id} 0`),
  "#vwend",
];

export async function startCluster() {
  const dir = mkdtempSync(join(tmpdir(), "cg-galera-"));
  const seed = join(dir, "seed");
  const mariadb = databaseServer();
  mariadb.prepare(seed);
  writeFileSync(join(seed, "grastate.dat"), `version: 2.1\nuuid: ${HISTORY}\nseqno: 0\nsafe_to_bootstrap: 0\n`);
  writeFileSync(
    join(dir, "init.sql"),
    `SET wsrep_on = OFF;
     CREATE DATABASE IF NOT EXISTS coursegit CHARACTER SET utf8mb4;
     CREATE USER IF NOT EXISTS coursegit@'127.0.0.1' IDENTIFIED BY '${LOGIN.password}';
     GRANT ALL ON *.* TO coursegit@'127.0.0.1';\n`,
  );
  const held = [];
  for (const _ of MEMBERS) {
    held.push({ sql: await holdPort(), group: await holdPort(), ist: await holdPort(), sst: await holdPort() });
  }
  const members = held.map(({ group }) => `127.0.0.1:${group.port}`).join();

  const nodes = held.map((ports, index) => {
    const home = join(dir, `node${index}`);
    mkdirSync(home);
    cpSync(seed, join(home, "data"), { recursive: true });
    writeFileSync(join(home, "data/gvwstate.dat"), `my_uuid: ${MEMBERS[index]}\n${LAST_VIEW.join("\n")}\n`);
    const provider = [
      `gmcast.listen_addr=tcp://127.0.0.1:${ports.group.port}`,
      `ist.recv_addr=127.0.0.1:${ports.ist.port}`,
      "ist.recv_bind=127.0.0.1",
      "gcache.size=16M",
      "pc.wait_prim_timeout=PT120S",
      "repl.causal_read_timeout=PT3S",
    ];
    const options = {
      datadir: join(home, "data"),
      tmpdir: home,
      socket: join(home, "sock"),
      "init-file": join(dir, "init.sql"),
      "bind-address": "127.0.0.1",
      port: ports.sql.port,
      "skip-name-resolve": 1,
      "binlog-format": "ROW",
      "innodb-autoinc-lock-mode": 2,
      "wsrep-on": 1,
      "wsrep-provider": "/usr/lib/galera/libgalera_smm.so",
      "wsrep-provider-options": provider.join(";"),
      "wsrep-cluster-address": `gcomm://${members}`,
      "wsrep-node-address": `127.0.0.1:${ports.group.port}`,
      "wsrep-sst-receive-address": `127.0.0.1:${ports.sst.port}`,
      "wsrep-start-position": `${HISTORY}:0`,
    };
    const connect = () => createConnection({ host: "127.0.0.1", port: ports.sql.port, ...LOGIN });
    async function sql(statement) {
      const connection = await connect();
      return (await connection.query(statement).finally(() => connection.destroy()))[0];
    }
    const part = {
      argv: [...mariadb.argv, ...Object.entries(options).map(([name, value]) => `--${name}=${value}`)],
      env: { PATH: SERVER_PATH },
      logFile: join(home, "log"),
      prepare() {
        for (const port of Object.values(ports)) port.release();
      },
      isReady: () =>
        sql("SHOW STATUS LIKE 'wsrep_local_state_comment'").then(
          ([row]) => row.Value === "Synced",
          () => false,
        ),
    };
    return { host: `127.0.0.1:${ports.sql.port}`, connect, sql, process: supervise(`node ${index}`, part, () => {}) };
  });

  /** For good: nothing starts it again. */
  const killed = new Set();
  function kill(node) {
    if (node.process.pid && !killed.has(node)) signal(node.process.pid, "SIGKILL");
    killed.add(node);
    return node.process.stop();
  }
  async function close() {
    await Promise.all(nodes.map(kill));
    rmSync(dir, { recursive: true, force: true });
  }
  try {
    await Promise.all(nodes.map((node) => node.process.start()));
  } catch (error) {
    await close();
    throw error;
  }
  const database = (order) => ({ ...LOGIN, hosts: order.map((index) => nodes[index].host) });
  return { dir, nodes, database, kill, close };
}
