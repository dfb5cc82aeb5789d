/** What every page of a repository has around it. */
import { isCommitId } from "@coursegit/core/names";
import { fullName, standingName } from "@coursegit/core/places";
import { shortRef } from "@coursegit/core/refs";
import { shortCommit } from "@coursegit/core/text";
import { splitPath } from "@coursegit/repos/content/paths";
import type { Child } from "hono/jsx";
import { may } from "../../frame/authorize.ts";
import { page } from "../../frame/pages/layout.tsx";
import { Badge } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href } from "../../frame/pages/visit.ts";
import { nameOf } from "./names.ts";
import { linkTo, type Place } from "./place.ts";

const TABS = { files: "Files", log: "Commits", refs: "Branches", pushes: "Pushes" };
const MAX_CRUMBS = 20;

export function repositoryPage(place: Place, tab: keyof typeof TABS, content: Child): Response {
  const { visit, repo, path } = place;
  const { facts } = repo;
  const name = fullName(facts);
  return page(
    visit,
    { title: `${path.length > 0 ? nameOf(path) : TABS[tab]} · ${name}` },
    <>
      <header class="heading">
        <h1>
          <a href={linkTo(place, { ref: null })}>{visible(name)}</a>{" "}
          {facts.repo?.public && <Badge tone="none">Public</Badge>}
        </h1>
        {facts.place && may(visit.caller, "review", facts.place) && (
          <a href={href(visit, `/-/staff/${standingName(facts.place)}`)}>The whole class</a>
        )}
      </header>
      <nav class="tabs" aria-label="Repository">
        {Object.entries(TABS).map(([view, label]) => (
          <a
            href={linkTo(place, { view: view === "files" ? null : view })}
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
export function Crumbs({ place, children }: { place: Place; children?: Child }) {
  const { ref, repo, path } = place;
  const steps: Buffer[] = [];
  for (let step = path; step.length > 0 && steps.length < MAX_CRUMBS; step = splitPath(step).folder)
    steps.unshift(step);
  const shown = ref && isCommitId(ref) ? `as of ${shortCommit(ref)}` : visible(shortRef(ref ?? repo.branch));
  return (
    <div class="heading">
      <nav class="crumbs" aria-label="Path">
        <a href={linkTo(place)}>
          <Badge tone={ref && ref !== repo.branch ? "warn" : "none"}>{shown}</Badge>
        </a>
        {steps.map((step) => {
          const name = nameOf(splitPath(step).name);
          return [" / ", step === path ? <strong>{name}</strong> : <a href={linkTo(place, {}, step)}>{name}</a>];
        })}
      </nav>
      <div class="actions">{children}</div>
    </div>
  );
}

export function ChangeLink({ place, commit, children }: { place: Place; commit: string; children?: Child }) {
  return (
    <a class={children ? undefined : "mono"} href={linkTo(place, { ref: commit, view: "commit" })}>
      {children ?? shortCommit(commit)}
    </a>
  );
}

export function ArchiveLinks({ place, revision }: { place: Place; revision: string }) {
  return (
    <>
      {["zip", "tar.gz"].map((format) => (
        <a
          href={linkTo(place, { ref: revision, view: "archive", format })}
          rel="nofollow"
          aria-label={`Download as ${format}`}
        >
          {format}
        </a>
      ))}
    </>
  );
}
