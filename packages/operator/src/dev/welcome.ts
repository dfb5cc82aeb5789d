/** What `coursegit dev` prints when it is ready. Each indented line is a command that works from any folder. */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "@coursegit/core/shell-word";
import { DIST } from "@coursegit/gate/process/installation";
import { writeWhole } from "../site/templates.ts";
import { keyFile, passwordFile } from "./sample.ts";
import { sshObstacle } from "./ssh-obstacle.ts";
import type { Stack } from "./stack.ts";

const STUDENTS = ["ann", "bob"];

const commands = (...lines: string[]): string => lines.map((line) => `  ${line}`).join("\n");

export function welcome(stack: Stack, { withSample }: { withSample: boolean }): string {
  const { dir } = stack;
  const { https, ssh } = stack.info();
  const password = withSample && existsSync(passwordFile(dir)) ? readFileSync(passwordFile(dir), "utf8") : null;
  const obstacle = sshObstacle();
  return [
    `coursegit is running at ${https}${obstacle ? "" : ` and ${ssh}`}`,
    ...(password ? overHttps(stack, password) : []),
    ...(obstacle ? [obstacle] : password ? overSsh(stack) : []),
    ...(password
      ? ["The clone URLs on the pages need the same -c options, since this stack's certificate and keys are its own."]
      : []),
    ...staffCommandLine(stack, password),
    `The admin token and the database's socket are in ${dir}/stack.json. Stop with Ctrl-C.`,
  ].join("\n\n");
}

function overHttps(stack: Stack, password: string): string[] {
  const { http, https, caFile } = stack.info();
  // Where this variable is set it beats any configuration, in the clone and in each later push.
  const [override, note] = process.env.GIT_SSL_CAINFO
    ? [`GIT_SSL_CAINFO='${caFile}' `, ["Your environment sets GIT_SSL_CAINFO. Unset it before you push over HTTPS."]]
    : ["", []];
  const clone = (login: string): string => {
    const url = `${https.replace("//", `//${login}:${password}@`)}/graphics/task1.git`;
    return `${override}git clone -c http.sslCAInfo='${caFile}' ${url} ${login}-https`;
  };
  return [
    [
      "The sample course graphics has the students ann and bob, and the instructor teacher.",
      `Their password is ${password}. To browse, open ${http}/ and sign in as ann or teacher.`,
      "Each student reaches their own repository by the same URL:",
    ].join("\n"),
    commands(...STUDENTS.map(clone)),
    ...note,
  ];
}

function overSsh({ dir, info }: Stack): string[] {
  const { ssh, knownHostsFile } = info();
  const sshAs = (login: string): string => {
    const file = join(dir, "sample", `${login}.ssh`);
    const config = `IdentityFile "${keyFile(dir, login)}"\nIdentitiesOnly yes\nUserKnownHostsFile "${knownHostsFile}"\n`;
    writeWhole(file, config, 0o600);
    return `ssh -F '${file}'`;
  };
  const clone = (login: string): string =>
    `git clone -c core.sshCommand="${sshAs(login)}" ${ssh}/graphics/task1.git ${login}-ssh`;
  return [
    "The same over SSH, and what ann can reach:",
    commands(...STUDENTS.map(clone), `${sshAs("ann")} ${ssh} info`),
  ];
}

function staffCommandLine({ dir }: Stack, password: string | null): string[] {
  const coursegit = `node ${shellWord(join(DIST, "coursegit.js"))}`;
  const login = `${coursegit} login --local ${shellWord(dir)}`;
  return [
    password
      ? "The staff command line, as teacher. Without --user teacher, it signs in as the admin:"
      : "The staff command line, as the admin:",
    password
      ? commands(`echo ${password} | ${login} --user teacher`, `${coursegit} submissions graphics/task1`)
      : commands(login, `${coursegit} courses list`),
    "To call it coursegit in this terminal, as the manual does:",
    commands(`coursegit() { ${coursegit} "$@"; }`),
  ];
}
