/** The sample course, and the commands that try it. */
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { randomId } from "@coursegit/core/secrets";
import { openDatabase } from "@coursegit/db/connection";
import { addSampleCourse, SAMPLE_PEOPLE } from "@coursegit/db/sample-course";
import { hashPassword } from "@coursegit/operations/sign-in/argon2";
import { writeWhole } from "../site/templates.ts";
import type { Stack } from "./stack.ts";
import { makeSshKey } from "./state.ts";

const passwordFile = (dir: string): string => join(dir, "sample", "password");
const keyFile = (dir: string, login: string): string => join(dir, "sample", `${login}.key`);

/** Only once: what someone has changed or deleted since then stays that way. */
export async function makeSample({ dir, settings }: Stack): Promise<void> {
  if (existsSync(passwordFile(dir))) return;
  mkdirSync(join(dir, "sample"), { recursive: true, mode: 0o700 });
  const password = randomId(8);
  const keys: Record<string, string> = {};
  for (const { login } of SAMPLE_PEOPLE) {
    makeSshKey(keyFile(dir, login), `${login}'s sample key`);
    keys[login] = readFileSync(`${keyFile(dir, login)}.pub`, "utf8").trim();
  }
  const { db, close } = openDatabase(settings.database, 1);
  if (await addSampleCourse(db, await hashPassword(password), keys).finally(close))
    writeWhole(passwordFile(dir), password, 0o600);
}

export function sampleInstructions({ dir, info }: Stack): string[] {
  if (!existsSync(passwordFile(dir))) return [];
  const { http, https, ssh, caFile, knownHostsFile } = info();
  const password = readFileSync(passwordFile(dir), "utf8");
  const sshCommand = (login: string): string => {
    const file = join(dir, "sample", `${login}.ssh`);
    writeWhole(
      file,
      `IdentityFile "${keyFile(dir, login)}"\nIdentitiesOnly yes\nUserKnownHostsFile "${knownHostsFile}"\n`,
      0o600,
    );
    return `ssh -F '${file}'`;
  };
  // Where this variable is set it beats any configuration, in the clone and in each later push.
  const [override, note] = process.env.GIT_SSL_CAINFO
    ? [`GIT_SSL_CAINFO='${caFile}' `, ["Your environment sets GIT_SSL_CAINFO. Unset it before you push over HTTPS."]]
    : ["", []];
  const students = ["ann", "bob"];
  return [
    "The sample course graphics has the students ann and bob, and the instructor teacher.",
    `Their password is ${password}. Each student reaches their own repository by the same URL:`,
    "",
    ...students.map(
      (login) =>
        `  ${override}git clone -c http.sslCAInfo='${caFile}' ${https.replace("//", `//${login}:${password}@`)}/graphics/task1.git ${login}-https`,
    ),
    ...students.map(
      (login) => `  git clone -c core.sshCommand="${sshCommand(login)}" ${ssh}/graphics/task1.git ${login}-ssh`,
    ),
    "",
    ...note,
    `To browse, open ${http}/ and sign in as ann or teacher with that password.`,
    "",
    "To see what ann can reach:",
    "",
    `  ${sshCommand("ann")} ${ssh} info`,
    "",
  ];
}
