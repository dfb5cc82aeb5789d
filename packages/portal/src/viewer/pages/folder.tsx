/** The page of a folder, with its README, and the page of an empty repository. */
import { zoneOf } from "@coursegit/core/places";
import { readCommit } from "@coursegit/repos/content/log";
import { splitPath } from "@coursegit/repos/content/paths";
import { readTree } from "@coursegit/repos/content/tree";
import { type FileEntry, streamFile, withLargeFiles } from "../../content/large-files.ts";
import { CloneUrls, FirstPush } from "../../frame/pages/cloning.tsx";
import { Pager } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { whoAmI } from "../../home/self.ts";
import { readExcerpt } from "./excerpt.ts";
import { renderedMarkdown } from "./file.tsx";
import { ArchiveLinks, ChangeLink, Crumbs, repositoryPage } from "./frame.tsx";
import { Byline } from "./history.tsx";
import { sizeLabel } from "./large-files.ts";
import { type CommitLocation, linkTo, MAX_LINKED_PATH, type RepoLocation } from "./location.ts";
import { baseName, isMarkdown, nameOf } from "./names.ts";

const ENTRIES_PER_PAGE = 300;

export async function folderPage(location: CommitLocation): Promise<Response> {
  const { repo, commit, path, cursor } = location;
  const [tree, head] = await Promise.all([
    readTree(repo.dir, commit, { path, cursor, limit: ENTRIES_PER_PAGE }),
    readCommit(repo.dir, commit),
  ]);
  const listed = await withLargeFiles(location.visit.services, repo, tree?.items ?? []);
  const entries = listed.toSorted((a, b) => Number(b.type === "folder") - Number(a.type === "folder"));
  return repositoryPage(
    location,
    "files",
    <>
      <Crumbs location={location}>
        {path.length > 0 && <a href={linkTo(location, { view: "log" }, path)}>History</a>}
        {path.length === 0 && [
          <span class="quiet">Download</span>,
          <ArchiveLinks location={location} revision={commit} />,
        ]}
      </Crumbs>
      <ul class="card rows entries">
        <li class="latest">
          <div>
            <ChangeLink location={location} commit={commit}>
              {visible(head.title, 200) || "(no message)"}
            </ChangeLink>{" "}
            <Byline by={head.author} zone={zoneOf(repo.facts)} />
          </div>
          <ChangeLink location={location} commit={commit} />
        </li>
        {entries.map((entry) => entryRow(location, entry))}
      </ul>
      <Pager before={null} after={tree?.next ? ["More files", linkTo(location, { cursor: tree.next }, path)] : null} />
      {path.length === 0 && (
        <section class="card" aria-label="Clone URLs">
          <CloneUrls path={repo.facts.name} />
        </section>
      )}
      {await readme(location, entries)}
    </>,
  );
}

function entryRow(location: RepoLocation, entry: FileEntry) {
  const { path, type } = entry;
  const name = nameOf(splitPath(path).name);
  const href = path.length <= MAX_LINKED_PATH ? linkTo(location, {}, path) : undefined;
  return (
    <li>
      <a class={`entry ${type}`} href={href}>
        {type === "folder" ? `${name}/` : name}
      </a>
      <span class="quiet">{type === "file" ? sizeLabel(entry) : type === "folder" ? "" : type}</span>
    </li>
  );
}

async function readme(location: CommitLocation, entries: FileEntry[]) {
  const all = entries.filter(
    ({ type, path }) => type === "file" && /^readme(\.(md|markdown|txt|rst))?$/i.test(baseName(path)),
  );
  const entry = all.find(({ path }) => isMarkdown(path)) ?? all[0];
  if (!entry || entry.largeFile?.missing) return null;
  const excerpt = await readExcerpt(await streamFile(location.visit.services, location.repo, entry));
  if (excerpt.binary) return null;
  return (
    (await renderedMarkdown(location, entry, excerpt)) ?? (
      <article class="card" aria-label={nameOf(entry.path)}>
        <pre>{excerpt.lines.join("\n")}</pre>
        {!excerpt.whole && <p class="quiet">This is only the beginning.</p>}
      </article>
    )
  );
}

export async function emptyPage(location: RepoLocation): Promise<Response> {
  const { visit, repo } = location;
  const { facts } = repo;
  const someoneElses = (facts.place?.slot.kind === "user" || facts.place?.slot.kind === "group") && !facts.place.owns;
  const author = repo.mayPush && !someoneElses ? await whoAmI(visit.services, visit.caller) : null;
  return repositoryPage(
    location,
    "files",
    <section class="card">
      <h2>Nothing has been pushed to {visible(repo.branch)} yet</h2>
      <CloneUrls path={facts.name} />
      {author && <FirstPush path={facts.name} author={author} />}
    </section>,
  );
}
