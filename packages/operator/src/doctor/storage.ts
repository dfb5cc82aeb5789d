/** The folder of repositories: whether it agrees with the rows, whose it is, and how full. */
import { readdir, statfs } from "node:fs/promises";
import { join } from "node:path";
import { isCommitId, isRepoId } from "@coursegit/core/names";
import { gitAccount } from "@coursegit/core/settings";
import { formatBytes } from "@coursegit/core/text";
import { exists, repoDir } from "@coursegit/repos/folders";
import { isStarterVersion, starterDir } from "@coursegit/repos/starter-store";
import { type Finding, fault, firstFew, runProgram, warning } from "./check.ts";
import type { Installation } from "./installation.ts";
import { commandLine, coursegit, shell } from "./remedies.ts";
import { publishedTasks, surveyRepos } from "./survey.queries.ts";

const RESTORE = "If the volume is mounted, copy these folders back from a backup.";

export async function* checkFolders({ db, settings: { repoRoot } }: Installation): AsyncIterable<Finding> {
  // List the folders before the rows. A row is made before its folder, so a repository that is made meanwhile is not
  // taken for a stray folder.
  const strays = new Set((await readdir(repoRoot)).filter((name) => name.endsWith(".git")));
  const lost: string[] = [];
  const broken: string[] = [];
  for await (const { id, isLive, wasPushedTo } of surveyRepos(db)) {
    const listed = strays.delete(`${id}.git`);
    if (!isLive || !isRepoId(id)) continue;
    const dir = repoDir(repoRoot, id);
    if (listed && !(await isBare(dir))) broken.push(id);
    else if (!listed && wasPushedTo && !(await exists(dir))) lost.push(id);
  }
  if (lost.length > 0) yield fault(`These repositories have pushes, and no folder: ${firstFew(lost)}.`, RESTORE);
  if (broken.length > 0) yield fault(`These folders lack HEAD, objects or refs: ${firstFew(broken)}.`, RESTORE);
  if (strays.size > 0) {
    yield warning(
      `These folders have no row in repos, so nobody reaches them: ${firstFew([...strays])}.`,
      "Insert a row with that ID, or move the folder out of repoRoot.",
    );
  }

  const stores: string[] = [];
  for (const { id, commit } of await publishedTasks(db)) {
    if (!isCommitId(commit) || !(await isStarterVersion(repoRoot, id, commit))) stores.push(starterDir(repoRoot, id));
  }
  if (stores.length > 0) yield fault(`Published starter code is missing from ${firstFew(stores)}.`, RESTORE);
}

async function isBare(dir: string): Promise<boolean> {
  return (await Promise.all(["HEAD", "objects", "refs"].map((name) => exists(join(dir, name))))).every(Boolean);
}

export async function* checkOwners({ settings }: Installation): AsyncIterable<Finding> {
  const git = gitAccount(settings);
  // Three levels reach the folders that git writes in, without visiting each object.
  const walk = ["-H", settings.repoRoot, "-ignore_readdir_race", "-maxdepth", "3", "-name", "lost+found", "-prune"];
  const { ok, stdout, stderr } = await runProgram("find", [...walk, "-o", "!", "-user", git, "-print0", "-prune"]);
  const foreign = stdout.split("\0").slice(0, -1);
  if (!ok && foreign.length === 0) throw new Error(stderr);
  if (foreign.length === 0) return;
  yield fault(
    `These are not ${git}'s, so git finds "dubious ownership" or cannot write: ${firstFew(foreign)}.`,
    // The group stays, because nginx needs its own on the root to send large files.
    `Run ${commandLine(shell`chown -R ${git} ${settings.repoRoot}/`)}, and work there only as ${git}.`,
  );
}

export async function* checkDisk(installation: Installation): AsyncIterable<Finding> {
  const { repoRoot, maxPushBytes } = installation.settings;
  const { bavail, blocks, bsize, ffree, files } = await statfs(repoRoot);
  const mend = `Enlarge the file system, or run ${commandLine(coursegit(installation, "maintain"))}.`;
  const free = `${repoRoot} has ${formatBytes(bavail * bsize)} free`;
  if (bavail * bsize < maxPushBytes) yield fault(`${free}, less than one push may bring (maxPushBytes).`, mend);
  else if (bavail < blocks / 10) yield warning(`${free}, under a tenth of its size.`, mend);
  if (ffree < files / 10) yield (ffree < 1000 ? fault : warning)(`${repoRoot} has room for ${ffree} more files.`, mend);
}
