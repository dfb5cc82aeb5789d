/** Remembers where each imported plain repository came from, so that gitolite's rules reach the right one. */
import type { Db } from "@coursegit/db/connection";
import { importedRepos } from "@coursegit/db/schema/imports";
import { repos } from "@coursegit/db/schema/repos";
import { eq, isNull } from "drizzle-orm";
import type { RepoFiles } from "./import-gitolite/repo-files.ts";

export interface ImportedRepo {
  id: string;
  /** Its path in the other server's folder. */
  source: string;
  path: string | null;
  files: RepoFiles | null;
  refRules: string | null;
  public: boolean;
  personalBranches: boolean | null;
  deletedAt: Date | null;
}

/** Deleted ones too, so that a restored repository does not bring back access that has been taken away since. */
export async function importedRepoList(db: Db): Promise<ImportedRepo[]> {
  const { id, path, personalBranches, deletedAt } = repos;
  const { source, gitoliteFiles, refRules } = importedRepos;
  const rows = await db
    .select({ id, path, personalBranches, deletedAt, public: repos.public, source, gitoliteFiles, refRules })
    .from(importedRepos)
    .innerJoin(repos, eq(id, importedRepos.repoId))
    .where(isNull(repos.courseId))
    .orderBy(source);
  return rows.map(({ gitoliteFiles: json, ...repo }) => ({ ...repo, files: JSON.parse(json ?? "null") }));
}

export async function sourceOf(db: Db, repoId: string): Promise<string | null> {
  const [row] = await db.select().from(importedRepos).where(eq(importedRepos.repoId, repoId));
  return row?.source ?? null;
}

export async function rememberSource(db: Db, repoId: string, source: string, files: RepoFiles | null): Promise<void> {
  const set = { source, gitoliteFiles: files && JSON.stringify(files) };
  await db
    .insert(importedRepos)
    .values({ repoId, ...set })
    .onDuplicateKeyUpdate({ set });
}

export async function rememberRules(tx: Db, repoId: string, refRules: string): Promise<void> {
  await tx.update(importedRepos).set({ refRules }).where(eq(importedRepos.repoId, repoId));
}
