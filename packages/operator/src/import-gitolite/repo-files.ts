/** What gitolite keeps about a repository in its folder, and not in gitolite-admin. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { ifMissing } from "@coursegit/repos/folders";

export interface RepoFiles {
  /** From gl-creator. Empty unless a user made the repository. */
  creator: string;
  /** From gl-perms: a role, then its users and groups. */
  roles: string[][];
  /** From gl-repo-groups, which gitolite's templates write. */
  groups: string[];
  /** Whether gl-locks holds a lock. */
  locked: boolean;
}

export async function readRepoFiles(dir: string): Promise<RepoFiles> {
  const read = (name: string): Promise<string> => readFile(join(dir, name), "latin1").catch(ifMissing(""));
  const words = (text: string): string[] => text.split(/[ \t\r\n]+/).filter(Boolean);
  return {
    creator: (await read("gl-creator")).replace(/\n$/, ""),
    roles: (await read("gl-perms"))
      .split("\n")
      .map((line) => words(line.replace("=", " ").replace(/^\s*@/, "")))
      .filter(([role]) => role !== undefined && role[0] !== "#"),
    groups: words(await read("gl-repo-groups"))
      .filter((group) => !/[^\w@-]/.test(group))
      .map((group) => group.replace(/^@?/, "@")),
    locked: (await read("gl-locks")).includes("=>"),
  };
}
