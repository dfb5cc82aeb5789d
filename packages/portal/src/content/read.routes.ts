/** The API's routes that read a repository: refs, commits, files, diffs and archives. */
import type { Admission } from "@coursegit/gate/access/admit";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { ARCHIVE_FORMATS } from "@coursegit/repos/content/archive";
import { z } from "@hono/zod-openapi";
import { DOWNLOAD_TYPE, sendDownload } from "../frame/api/download.ts";
import type { Route } from "../frame/api/route.ts";
import { flag, pageOf, paging, textOrNull } from "../frame/api/shapes.ts";
import {
  ChangedFile,
  Commit,
  file,
  fileIn,
  Ref,
  repository,
  revision,
  TreeEntry,
  targetOf,
  withFileNames,
} from "./content.shapes.ts";
import { admitReader, archiveOf, diffOf, entryOf, fileOf, logOf, patchOf, refsOf, treeOf } from "./read.ts";

const at = { ...repository, ref: revision };
const between = { ...repository, from: revision.describe("The first parent of `to` where left out."), to: revision };
const anonymous = true;

type Asked = { caller: Caller; query: Parameters<typeof targetOf>[0] };

function open(services: Services, { caller, query }: Asked, what: string): Promise<Admission> {
  return admitReader(services, caller, targetOf(query), what);
}

export function listingRoutes(route: Route, services: Services): void {
  route(
    "GET /content/refs",
    {
      summary: "List branches and tags",
      anonymous,
      query: { ...repository, ...paging },
      reply: pageOf(Ref).extend({ defaultBranch: z.string() }),
    },
    async (asked) => refsOf(await open(services, asked, "refs"), asked.query),
  );
  route(
    "GET /content/log",
    {
      summary: "List commits, newest first",
      anonymous,
      query: { ...at, file: file.optional(), ...paging },
      reply: pageOf(Commit),
    },
    async (asked) => logOf(await open(services, asked, "log"), { ...asked.query, path: fileIn(asked.c) }),
  );
  route(
    "GET /content/tree",
    {
      summary: "List a folder",
      anonymous,
      query: { ...at, file: file.optional(), recursive: flag("List all that lies below it."), ...paging },
      reply: pageOf(TreeEntry).extend({ commit: z.string() }),
    },
    async (asked) => {
      const tree = await treeOf(services, await open(services, asked, "tree"), {
        ...asked.query,
        path: fileIn(asked.c),
      });
      return { ...tree, items: tree.items.map(withFileNames) };
    },
  );
  route(
    "GET /content/entry",
    {
      summary: "Show a file's type, size and mode",
      anonymous,
      query: { ...at, file },
      reply: TreeEntry.extend({ commit: z.string() }),
    },
    async (asked) =>
      withFileNames(await entryOf(services, await open(services, asked, "entry"), asked.query.ref, fileIn(asked.c))),
  );
  route(
    "GET /content/diff",
    {
      summary: "List the files that differ between two commits",
      anonymous,
      query: { ...between, ...paging },
      reply: pageOf(ChangedFile).extend({ from: textOrNull, to: z.string() }),
    },
    async (asked) => {
      const diff = await diffOf(services, await open(services, asked, "diff"), asked.query);
      const items = diff.items.map((item) => ({
        ...withFileNames(item),
        renamedFrom: item.oldPath && withFileNames({ path: item.oldPath }),
      }));
      return { ...diff, items };
    },
  );
}

export function downloadRoutes(route: Route, services: Services): void {
  const { log } = services;
  const download = DOWNLOAD_TYPE;
  route(
    "GET /content/file",
    {
      summary: "Download a file",
      anonymous,
      query: { ...at, file, pointer: flag("For a large file, send its Git LFS pointer instead.") },
      download,
    },
    async (asked) => {
      const repo = await open(services, asked, "file");
      return sendDownload(asked.c, log, await fileOf(services, repo, { ...asked.query, path: fileIn(asked.c) }));
    },
  );
  route(
    "GET /content/patch",
    {
      summary: "Download a unified diff",
      anonymous,
      query: { ...between, binary: flag("Include the content of binary files, for git apply.") },
      download,
    },
    async (asked) => sendDownload(asked.c, log, await patchOf(await open(services, asked, "patch"), asked.query)),
  );
  route(
    "GET /content/archive",
    {
      summary: "Download all files of a commit",
      anonymous,
      query: { ...at, format: z.enum(ARCHIVE_FORMATS).default("zip"), wrap: flag("Put the files in one folder.") },
      download,
    },
    async (asked) =>
      sendDownload(asked.c, log, await archiveOf(services, await open(services, asked, "archive"), asked.query)),
  );
}
