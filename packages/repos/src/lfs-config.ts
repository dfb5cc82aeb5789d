/** Reads a commit's `.lfsconfig`, by which a repository can keep its Git LFS objects on another server. */
import { GitError, type GitOptions, git } from "./git.ts";

export const LFS_CONFIG = ".lfsconfig";

/** A real one has a few lines. Git would load a blob of any size. */
export const MAX_LFS_CONFIG_BYTES = 65_536;

/** The address that a `.lfsconfig` gives for the LFS server. Null if it gives none, or git cannot parse it. */
export async function lfsUrlIn(dir: string, blob: string, options?: GitOptions): Promise<URL | null> {
  const args = ["config", "--no-includes", "--blob", blob, "-z", "--get-regexp", "^(lfs\\.url|remote\\..*\\.lfsurl)$"];
  const found = await git(dir, args, options).catch((error) => {
    if (error instanceof GitError && error.status !== null) return "";
    throw error;
  });
  const settings = found.split("\0").map((setting) => setting.split("\n"));
  const [, value = ""] = settings.findLast(([key]) => key === "lfs.url") ?? settings[0] ?? [];
  // git-lfs also takes the short form of an SSH address, `user@host:path`.
  const url = value.includes("://") ? value : `ssh://${value.replace(":", "/")}`;
  return value.includes(":") && URL.canParse(url) ? new URL(url) : null;
}
