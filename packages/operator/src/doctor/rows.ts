/** Rows that a backend wrote by SQL, and that coursegit ignores because they are not valid. */

import { isValidAlias } from "@coursegit/core/aliases";
import { parseFilePath } from "@coursegit/core/file-locks";
import { readPublicKey } from "@coursegit/core/keys/public-key";
import { isRepoId, NAME_RULE, parseCourseName, parseName, parseOwnerName, parsePath } from "@coursegit/core/names";
import { parsePrefix } from "@coursegit/core/prefixes";
import { isTimeZone } from "@coursegit/core/time";
import { type Finding, firstFew, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { checkMirrorRows } from "./mirrors.ts";
import { type Surveyed, survey, surveyAliases } from "./survey.queries.ts";

const RENAME = `Rename or delete them. ${NAME_RULE}.`;

function isKey(line: string): boolean {
  // Split the line as the generated column `fingerprint` does, since sshd's look-up goes by that.
  const [type, base64 = ""] = line.replace(/^ +/, "").split(" ");
  const key = readPublicKey(base64.trim());
  return key.kind === "key" && key.type === type;
}

const RULES: [column: Surveyed, isValid: (value: string) => unknown, harm: string, mend: string][] = [
  ["users.login", parseOwnerName, "these users cannot sign in", RENAME],
  [
    "ssh_keys.public_key",
    isKey,
    "these keys never match",
    "Store each as one line of a .pub file, or add it by the API.",
  ],
  ["repos.id", isRepoId, "these cannot be reached", "Use up to 64 of A-Z a-z 0-9 . _ -, with a letter or digit first."],
  ["repos.path", (path) => parsePath(path) === path, "these cannot be cloned", "Use names joined by /, without .git."],
  ["file_locks.path", parseFilePath, "these may lock nothing", "Name one file from the top folder, like art/logo.png."],
  ["courses.name", parseCourseName, "these cannot be reached", `${RENAME} api is reserved.`],
  ["courses.timezone", isTimeZone, "their times are shown in UTC", "Use a zone's name, such as Europe/Berlin."],
  ["tasks.name", parseName, "these cannot be reached", RENAME],
  ["course_groups.name", parseOwnerName, "staff cannot clone their work by name", RENAME],
  ["delegations.prefix", parsePrefix, "these hand over nothing", "Use a name or a path, such as cs, without *."],
];

export async function* checkRows({ db }: Installation): AsyncIterable<Finding> {
  for (const [column, isValid, harm, mend] of RULES) {
    const bad: string[] = [];
    // Only IDs are shown: a row of keys may hold a private one.
    for await (const { id, value } of survey(db, column)) if (!isValid(value)) bad.push(String(id));
    if (bad.length > 0) yield warning(`${column} is not valid, so ${harm}: id ${firstFew(bad)}.`, mend);
  }
  const badAliases: string[] = [];
  for await (const alias of surveyAliases(db)) if (!isValidAlias(alias)) badAliases.push(String(alias.id));
  if (badAliases.length > 0) {
    const mend = "Give each a path without .git, and exactly one target, or add it by the API.";
    yield warning(`Rows of aliases are not valid, so these lead nowhere: id ${firstFew(badAliases)}.`, mend);
  }
  yield* checkMirrorRows(db);
}
