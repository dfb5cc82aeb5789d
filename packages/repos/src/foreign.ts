/** Finds and reads the bare repositories of another server. Git never sees their config or hooks, which can run programs. */
import { mkdir, readdir, readFile, stat, symlink } from "node:fs/promises";
import { join } from "node:path";
import { isBranch, KEPT_REFS, MAIN_REF } from "@coursegit/core/refs";
import { asRefKey, copyObjects, listRefs, packedRefs, type Refs } from "./copy.ts";
import { exists, ifMissing, withScratch, writeBare, writeSynced } from "./folders.ts";
import { defaultBranch } from "./refs.ts";

interface FoundRepo {
  /** Its path within the folder. */
  name: string;
  /** Why it cannot be imported. */
  obstacle?: string;
}

export async function* findBare(folder: string, name = ""): AsyncGenerator<FoundRepo> {
  const dir = join(folder, name);
  try {
    const entries = await readdir(dir, { withFileTypes: true });
    const has = (wanted: string): boolean => entries.some((entry) => entry.name === wanted);
    if (has("HEAD") && has("objects")) yield { name, obstacle: await obstacleIn(dir) };
    else if (name.endsWith(".git")) yield { name, obstacle: "it is no repository: HEAD or objects is missing" };
    else if (has(".git") && name !== "")
      yield { name, obstacle: "it has a work tree. Make a copy with git clone --mirror" };
    else {
      for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const inner = join(name, entry.name);
        if (entry.isDirectory()) yield* findBare(folder, inner);
        else if (entry.isSymbolicLink() && (await stat(join(folder, inner)).catch(() => null))?.isDirectory()) {
          yield { name: inner, obstacle: "it is a symbolic link, and those are not followed" };
        }
      }
    }
  } catch (error) {
    yield { name, obstacle: `it cannot be read (${(error as NodeJS.ErrnoException).code})` };
  }
}

async function obstacleIn(dir: string): Promise<string | undefined> {
  const config = await readFile(join(dir, "config"), "utf8").catch(ifMissing(""));
  if (/^\s*objectformat\s*=\s*sha256/im.test(config)) return "it uses SHA-256, and coursegit serves only SHA-1";
  if (/^\s*refstorage\s*=\s*reftable/im.test(config))
    return "its refs are a reftable. Run git refs migrate --ref-format=files";
  if (await exists(join(dir, "shallow"))) return "it is shallow, so part of its history is missing";
  return undefined;
}

export interface ForeignRepo {
  dir: string;
  refs: Refs;
  /** Refs that are reserved here. */
  leftOut: string[];
  /** Makes a repository of our own kind in the empty folder `draft`. */
  copyTo(draft: string): Promise<void>;
}

export function readForeign<T>(root: string, source: string, work: (foreign: ForeignRepo) => Promise<T>): Promise<T> {
  return withScratch(root, async (view) => {
    // Git runs in this stand-in, which links to the source's refs and objects and to nothing else of it.
    await writeSynced(join(view, "HEAD"), `ref: ${MAIN_REF}\n`);
    if (await exists(join(source, "refs"))) await symlink(join(source, "refs"), join(view, "refs"));
    else await mkdir(join(view, "refs"));
    await symlink(join(source, "packed-refs"), join(view, "packed-refs"));
    const env = { GIT_OBJECT_DIRECTORY: join(source, "objects") };

    const refs = await listRefs(view, { env });
    const leftOut = [...refs.keys()].filter(
      (ref) => ref.startsWith(`${KEPT_REFS}/`) || ref.startsWith("refs/replace/"),
    );
    for (const ref of leftOut) refs.delete(ref);
    const choices = [asRefKey(await defaultBranch(source)), MAIN_REF, "refs/heads/master", ...refs.keys()];
    const head = choices.find((ref) => isBranch(ref) && refs.has(ref)) ?? MAIN_REF;
    return work({
      dir: source,
      refs,
      leftOut,
      async copyTo(draft) {
        await writeBare(draft, { HEAD: Buffer.from(`ref: ${head}\n`, "latin1"), "packed-refs": packedRefs(refs) });
        await copyObjects(view, draft, [...refs.values()], { borrowing: false, env });
      },
    });
  });
}
