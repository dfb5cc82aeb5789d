/** The log, and the branches and tags. */
import { zoneOf } from "@coursegit/core/places";
import { readLog, type Signature } from "@coursegit/repos/content/log";
import { pageOfRefs } from "@coursegit/repos/content/revisions";
import { Badge, Pager, Time } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { ArchiveLinks, ChangeLink, Crumbs, repositoryPage } from "./frame.tsx";
import { type CommitLocation, linkTo, type RepoLocation } from "./location.ts";

const PER_PAGE = { commits: 50, refs: 200 };

export function Byline({ by, zone }: { by: Signature; zone: string }) {
  return (
    <span class="quiet">
      {visible(by.name, 100)}
      {by.date && [", ", <Time at={new Date(by.date)} zone={zone} />]}
    </span>
  );
}

export async function logPage(location: CommitLocation): Promise<Response> {
  const { repo, commit, path, cursor } = location;
  const { items, next } = await readLog(repo.dir, commit, { path, cursor, limit: PER_PAGE.commits });
  return repositoryPage(
    location,
    "log",
    <>
      <Crumbs location={location}>
        <span class="quiet">These times are the authors' own. Pushes has the server's.</span>
      </Crumbs>
      <ul class="card rows">
        {items.length === 0 && <li class="quiet">No commit has changed this path.</li>}
        {items.map(({ id, title, author }) => (
          <li>
            <div>
              <div>
                <ChangeLink location={location} commit={id}>
                  {visible(title, 200) || "(no message)"}
                </ChangeLink>
              </div>
              <Byline by={author} zone={zoneOf(repo.facts)} />
            </div>
            <ChangeLink location={location} commit={id} />
          </li>
        ))}
      </ul>
      <Pager
        before={null}
        after={next ? ["Older commits", linkTo(location, { view: "log", cursor: next }, path)] : null}
      />
    </>,
  );
}

export async function refsPage(location: RepoLocation): Promise<Response> {
  const { repo, cursor } = location;
  const { items, next } = await pageOfRefs(repo.dir, { cursor, limit: PER_PAGE.refs });
  const section = (kind: string, heading: string) => {
    const refs = items.filter((ref) => ref.kind === kind);
    return (
      refs.length > 0 && (
        <section>
          <h2>{heading}</h2>
          <ul class="card rows refs">
            {refs.map(({ ref, name, commit }) => {
              const isDefault = kind === "branch" && name === repo.branch;
              return (
                <li>
                  <div>
                    <a href={linkTo(location, { ref: isDefault ? null : ref })}>{visible(name)}</a>{" "}
                    {isDefault && <Badge tone="none">Default</Badge>}
                  </div>
                  <div class="actions">
                    <ChangeLink location={location} commit={commit} />
                    <ArchiveLinks location={location} revision={commit} />
                  </div>
                </li>
              );
            })}
          </ul>
        </section>
      )
    );
  };
  return repositoryPage(
    location,
    "refs",
    <>
      {items.length === 0 && <p class="quiet">There is no branch or tag yet.</p>}
      {section("branch", "Branches")}
      {section("tag", "Tags")}
      <Pager before={null} after={next ? ["More", linkTo(location, { view: "refs", cursor: next })] : null} />
    </>,
  );
}
