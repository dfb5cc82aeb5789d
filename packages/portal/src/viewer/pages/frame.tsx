/** What every page of a repository has around it. */

import { movedOf } from "@coursegit/core/aliases";
import { isCommitId } from "@coursegit/core/names";
import { fullName, standingName } from "@coursegit/core/places";
import { shortRef } from "@coursegit/core/refs";
import { shortCommit } from "@coursegit/core/text";
import { splitPath } from "@coursegit/repos/content/paths";
import type { Child } from "hono/jsx";
import { may } from "../../frame/authorize.ts";
import { MovedNotice } from "../../frame/pages/cloning.tsx";
import { page } from "../../frame/pages/layout.tsx";
import { Badge } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href } from "../../frame/pages/visit.ts";
import { linkTo, type RepoLocation } from "./location.ts";
import { nameOf } from "./names.ts";

const TABS = { files: "Files", log: "Commits", refs: "Branches", pushes: "Pushes" };
const MAX_CRUMBS = 20;

export function repositoryPage(location: RepoLocation, tab: keyof typeof TABS, content: Child): Response {
  const { visit, repo, path } = location;
  const { facts } = repo;
  const name = fullName(facts);
  const moved = movedOf(facts);
  return page(
    visit,
    { title: `${path.length > 0 ? nameOf(path) : TABS[tab]} · ${name}` },
    <>
      <header class="heading">
        <h1>
          <a href={linkTo(location, { ref: null })}>{visible(name)}</a>{" "}
          {facts.repo?.public && <Badge tone="none">Public</Badge>}
        </h1>
        {facts.place && may(visit.caller, "review", facts.place) && (
          <a href={href(visit, `/-/staff/${standingName(facts.place)}`)}>The whole class</a>
        )}
      </header>
      {moved && <MovedNotice moved={moved} />}
      <nav class="tabs" aria-label="Repository">
        {Object.entries(TABS).map(([view, label]) => (
          <a
            href={linkTo(location, { view: view === "files" ? null : view })}
            aria-current={view === tab ? "page" : undefined}
          >
            {label}
            {view === "refs" && <span> and tags</span>}
          </a>
        ))}
      </nav>
      {content}
    </>,
  );
}

/** The branch or commit, and the path with a link to each folder above it. `children` are links to other views. */
export function Crumbs({ location, children }: { location: RepoLocation; children?: Child }) {
  const { ref, repo, path } = location;
  const crumbs: Buffer[] = [];
  for (let crumb = path; crumb.length > 0 && crumbs.length < MAX_CRUMBS; crumb = splitPath(crumb).folder)
    crumbs.unshift(crumb);
  const shown = ref && isCommitId(ref) ? `as of ${shortCommit(ref)}` : visible(shortRef(ref ?? repo.branch));
  return (
    <div class="heading">
      <nav class="crumbs" aria-label="Path">
        <a href={linkTo(location)}>
          <Badge tone={ref && ref !== repo.branch ? "warn" : "none"}>{shown}</Badge>
        </a>
        {crumbs.map((crumb) => {
          const name = nameOf(splitPath(crumb).name);
          return [" / ", crumb === path ? <strong>{name}</strong> : <a href={linkTo(location, {}, crumb)}>{name}</a>];
        })}
      </nav>
      <div class="actions">{children}</div>
    </div>
  );
}

export function ChangeLink({
  location,
  commit,
  children,
}: {
  location: RepoLocation;
  commit: string;
  children?: Child;
}) {
  return (
    <a class={children ? undefined : "mono"} href={linkTo(location, { ref: commit, view: "commit" })}>
      {children ?? shortCommit(commit)}
    </a>
  );
}

export function ArchiveLinks({ location, revision }: { location: RepoLocation; revision: string }) {
  return (
    <>
      {["zip", "tar.gz"].map((format) => (
        <a
          href={linkTo(location, { ref: revision, view: "archive", format })}
          rel="nofollow"
          aria-label={`Download as ${format}`}
        >
          {format}
        </a>
      ))}
    </>
  );
}
