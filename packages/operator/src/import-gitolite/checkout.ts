/** Reads everything that the import takes from a checkout of gitolite-admin, and lists what has no place here. */
import { readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { throwRefusal } from "@coursegit/core/refusal";
import { shellWord } from "@coursegit/core/shell-word";
import { exists, ifMissing } from "@coursegit/repos/folders";
import { GITOLITE_ADMIN } from "../import-repos.ts";
import { type Conf, parseConf, ROLES, type Rule } from "./conf.ts";
import { MAIN_FILE, readConfLines, refuseLine } from "./conf-lines.ts";
import { type KeydirUser, readKeydir } from "./keydir.ts";
import { type Report, someOf } from "./report.ts";

export interface Checkout {
  conf: Conf;
  users: KeydirUser[];
  /** The rc file lets a program or keydir's folders add people to groups, so no group's members are known in full. */
  hasOutsideGroups: boolean;
}

const isCheckout = (folder: string): Promise<boolean> => exists(join(folder, MAIN_FILE));
const isBareAdmin = async (folder: string): Promise<boolean> =>
  basename(folder) === GITOLITE_ADMIN && (await exists(join(folder, "HEAD")));

/** Whether the folder is gitolite-admin, checked out or bare, and so no folder of repositories. */
export const isGitoliteAdmin = async (folder: string): Promise<boolean> =>
  (await isCheckout(folder)) || isBareAdmin(folder);

export async function readCheckout(
  folder: string,
  repositories: string | undefined,
  report: Report,
): Promise<Checkout> {
  if (await isBareAdmin(folder)) {
    const tryIt = `coursegit import gitolite-admin --repositories ${shellWord(repositories ?? dirname(folder))} --dry-run`;
    const next = `Make one, and try that: git clone ${shellWord(folder)} && ${tryIt}`;
    throwRefusal("invalid", `${folder} is a bare repository, and the import reads a checkout.`, next);
  }
  if (!(await isCheckout(folder))) {
    throwRefusal("not-found", `${folder} has no ${MAIN_FILE}.`, "Name a checkout of gitolite-admin.");
  }
  // Without this check, a run on a copy of conf/ alone would take every key and all access away.
  if (!(await exists(join(folder, "keydir")))) {
    throwRefusal("not-found", `${folder} has no keydir.`, "Name a whole checkout of gitolite-admin.");
  }
  const conf = parseConf(await readConfLines(folder, report), report);
  if (conf.blocks.length === 0) refuseLine({ file: MAIN_FILE }, "has no repo line", "Check that the file is whole.");
  const users = await readKeydir(folder, report);
  const names = new Set(users.map(({ name }) => name));
  for (const rule of conf.blocks.flatMap(({ rules }) => rules)) listGapsOfRule(conf, rule, names, report);
  const homes = [folder, ...(repositories === undefined ? [] : [join(repositories, "..")])];
  return { conf, users, hasOutsideGroups: await readRcFile(homes, report) };
}

export function isUndefinedGroup({ groups }: Conf, name: string): boolean {
  return name[0] === "@" && name !== "@all" && !ROLES.includes(name.slice(1)) && !groups.has(name);
}

function listGapsOfRule(conf: Conf, { origin, permission, users }: Rule, known: Set<string>, report: Report): void {
  if (permission === "-") return;
  const undefinedGroups = users.filter((user) => isUndefinedGroup(conf, user));
  if (undefinedGroups.length > 0) {
    report.add(origin, `the checkout does not define ${someOf(undefinedGroups)}`, "nobody gets access through that");
  }
  const keyless = [...new Set(users.flatMap((user) => [user, ...(conf.groups.get(user)?.keys() ?? [])]))].filter(
    (name) => name[0] !== "@" && !known.has(name),
  );
  const isService = (name: string): boolean => name === "daemon" || name === "gitweb";
  if (keyless.some(isService)) {
    const instead = "nothing is made public. To let anyone read one, run coursegit repos set REPO --public";
    report.add(origin, "coursegit has no git daemon and no gitweb", instead);
  }
  const people = keyless.filter((name) => !isService(name));
  if (people.length > 0) report.add(origin, `keydir has no key for ${someOf(people)}`, "no account, and no access");
}

/** The rc file is Perl, so it is only searched for the settings that matter. Returns `hasOutsideGroups`. */
async function readRcFile(homes: string[], report: Report): Promise<boolean> {
  let hasOutsideGroups = false;
  for (const home of homes) {
    const content = await readFile(join(home, ".gitolite.rc"), "utf8").catch(ifMissing(""));
    for (const [index, code] of content.split("\n").entries()) {
      const [text] = /REPO_ALIASES|GROUPLIST_PGM|keysubdirs-as-groups/.exec(code.replace(/#.*/, "")) ?? [];
      const origin = { file: ".gitolite.rc", line: index + 1, text };
      if (text === "REPO_ALIASES") {
        report.add(
          origin,
          "the import does not run the rc file",
          "no alias is made. Make each with coursegit aliases add",
        );
      } else if (text !== undefined) {
        hasOutsideGroups = true;
        const instead = "only the members that conf/ names get a group's access, and a group's denials hold for all";
        report.add(origin, "the import cannot tell who is in a group", instead);
      }
    }
  }
  return hasOutsideGroups;
}
