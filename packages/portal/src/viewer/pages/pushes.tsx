/** The push record of one repository: unlike a commit's date, these times are the server's. */
import { dueTime, isLate } from "@coursegit/core/deadlines";
import { deadlinesOf, zoneOf } from "@coursegit/core/places";
import { NO_COMMIT, shortRef } from "@coursegit/core/refs";
import { Badge, CommitLink, Pager, Table, Time } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { listPushes, type ShownPush } from "../../record/record.ts";
import { repositoryPage } from "./frame.tsx";
import { linkTo, type RepoLocation } from "./location.ts";

const PUSHES_PER_PAGE = 100;

function changeOf({ beforeCommit, afterCommit, rewound }: ShownPush): string {
  if (afterCommit === NO_COMMIT) return "deleted";
  if (beforeCommit === NO_COMMIT) return "created at";
  return rewound ? "forced to" : "moved to";
}

export async function pushesPage(location: RepoLocation): Promise<Response> {
  const { visit, repo, cursor } = location;
  const { facts } = repo;
  const query = { repo: repo.id, newestFirst: true, cursor, limit: PUSHES_PER_PAGE };
  const { items, next } = await listPushes(visit.services, visit.caller, query);
  const [zone, deadlines] = [zoneOf(facts), deadlinesOf(facts)];
  // In a shared repository each student has a deadline of their own.
  const due = facts.place?.slot.kind === "shared" ? null : dueTime(deadlines);
  return repositoryPage(
    location,
    "pushes",
    <>
      <p class="quiet">
        {items.length === 0 ? "Nothing has been pushed yet." : "When each push arrived, by the server's clock."}
        {due && [" Due ", <Time at={due} zone={zone} />, "."]}
      </p>
      {items.length > 0 && (
        <Table label="Pushes" columns={["Received", "From", "Change"]}>
          {items.map((push) => {
            const late = isLate(push.pushedAt, deadlines);
            return (
              <tr>
                <td>
                  <Time at={push.pushedAt} zone={zone} />{" "}
                  {due && push.byStudent && push.onCountingBranch && (
                    <Badge tone={late ? "warn" : "good"}>{late ? "Late" : "On time"}</Badge>
                  )}
                </td>
                <td>{visible(push.login)}</td>
                <td>
                  <strong>{visible(shortRef(push.ref))}</strong> {changeOf(push)}{" "}
                  {push.afterCommit !== NO_COMMIT && <CommitLink path={facts.name} commit={push.afterCommit} />}
                </td>
              </tr>
            );
          })}
        </Table>
      )}
      <Pager before={null} after={next ? ["Older pushes", linkTo(location, { view: "pushes", cursor: next })] : null} />
    </>,
  );
}
