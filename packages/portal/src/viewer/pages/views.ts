/** Answers a browser at a repository's clone URL. The parameter `view` chooses the page. */
import { callerKey } from "@coursegit/core/caller-key";
import { fairQueue } from "@coursegit/core/fair-queue";
import { parsePath } from "@coursegit/core/names";
import { Refused, refuse, throwRefusal } from "@coursegit/core/refusal";
import { decodePath } from "@coursegit/repos/content/paths";
import { findEntry } from "@coursegit/repos/content/tree";
import { type FileEntry, withLargeFile } from "../../content/large-files.ts";
import { NO_SUCH_PAGE } from "../../frame/pages/errors.tsx";
import type { Visit } from "../../frame/pages/visit.ts";
import { browse } from "../browse.ts";
import type { Renderer } from "../render/renderer.ts";
import { commitPage } from "./commit.tsx";
import { archiveDownload, patchDownload, rawDownload } from "./downloads.ts";
import { blamePage, filePage } from "./file.tsx";
import { emptyPage, folderPage } from "./folder.tsx";
import { logPage, refsPage } from "./history.tsx";
import type { CommitLocation, RepoLocation } from "./location.ts";
import { nameOf } from "./names.ts";
import { pushesPage } from "./pushes.tsx";

async function entryAt({ visit, repo, commit, path }: CommitLocation): Promise<FileEntry> {
  const entry = await findEntry(repo.dir, commit, path);
  if (!entry)
    throwRefusal("not-found", `There is no ${nameOf(path)} in this commit.`, "It may have been moved or deleted.");
  return withLargeFile(visit.services, repo, entry);
}

async function fileAt(location: CommitLocation): Promise<FileEntry> {
  const entry = await entryAt(location);
  return entry.size === null ? throwRefusal("invalid", "This is not a file.", "Choose one from its folder.") : entry;
}

const VIEWS: Record<string, (location: CommitLocation) => Promise<Response>> = {
  async files(location) {
    const entry = await entryAt(location);
    return entry.type === "folder" ? folderPage(location) : filePage(location, entry, "rendered");
  },
  source: async (location) => filePage(location, await fileAt(location), "source"),
  blame: async (location) => blamePage(location, await fileAt(location)),
  raw: rawDownload,
  log: logPage,
  commit: commitPage,
  patch: patchDownload,
  archive: archiveDownload,
};

/**
 * Only a few pages are made at a time, and callers take turns. So one caller's flood of requests neither shuts others
 * out nor fills the memory.
 */
const viewing = fairQueue({
  maxRunning: 4,
  maxRunningPerKey: 2,
  maxWaiting: 1000,
  maxWaitingPerKey: 200,
  busy: refuse("throttled", "Too many pages are waiting to be shown.", "Try again in a minute."),
});

export function viewRepository(visit: Visit, renderer: Renderer): Promise<Response> {
  return viewing.run(callerKey(visit.caller), () => answerView(visit, renderer));
}

async function answerView(visit: Visit, render: Renderer): Promise<Response> {
  const { c, services, caller } = visit;
  const { pathname, search } = new URL(c.req.url);
  const name = parsePath(pathname.slice(visit.prefix.length).replace(/%2b/gi, "+"));
  const view = c.req.query("view") ?? "files";
  if (!name || !(Object.hasOwn(VIEWS, view) || view === "refs" || view === "pushes")) throw new Refused(NO_SUCH_PAGE);
  // Taken as it was sent, because a path is bytes and the usual decoding would make it UTF-8.
  const path = decodePath(/[?&]path=([^&]*)/.exec(search)?.[1] ?? "");
  const ref = c.req.query("ref") || undefined;
  const repo = await browse(services, caller, name, ref);
  const location: RepoLocation = { visit, repo, ref, path, cursor: c.req.query("cursor"), render };

  if (view === "refs") return refsPage(location);
  if (view === "pushes") return pushesPage(location);
  const show = VIEWS[view];
  if (show && repo.commit !== null) return show({ ...location, commit: repo.commit });
  if (view === "files" || view === "log") return emptyPage(location);
  throwRefusal("not-found", `Nothing has been pushed to ${repo.branch} yet.`, "Push first, or name another branch.");
}
