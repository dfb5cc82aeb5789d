/** One task on a student's start page: its deadline, what was received, and how to hand in. */
import { dueTime } from "@coursegit/core/deadlines";
import { formatDuration } from "@coursegit/core/time";
import { type Author, CloneUrls, FirstPush } from "../../frame/pages/cloning.tsx";
import { CommitLink, Time } from "../../frame/pages/parts.tsx";
import { Notes, StateBadge } from "../../frame/pages/submission.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href, useVisit } from "../../frame/pages/visit.ts";
import type { ShownTask } from "../../tasks/tasks.ts";
import type { listUserRepos } from "../self.ts";

export type UserRepo = Awaited<ReturnType<typeof listUserRepos>>["items"][number];

/**
 * Sorts tasks: those still to come by their deadline, then those without a deadline, then past ones with the most
 * recent first.
 */
export function byUrgency(a: UserRepo, b: UserRepo, now: Date): number {
  const rank = (entry: UserRepo): number => {
    const left = (dueTime(entry)?.getTime() ?? Infinity) - now.getTime();
    return left >= 0 ? Math.min(left, 1e15) : 1e15 - left;
  };
  return rank(a) - rank(b);
}

/** `urgent` unfolds the commands for a first push. */
export function TaskCard(props: { task: ShownTask; entry: UserRepo; author: Author; urgent: boolean }) {
  const { task, entry, author, urgent } = props;
  const { path, read, submission, starterNotice } = entry;
  const title = visible(task.title ?? task.name);
  const [advice, command] = starterNotice?.split(/(?=git pull)/) ?? [];
  return (
    <article class="card task">
      <header class="heading">
        <h3>{read.kind === "allowed" ? <a href={href(useVisit(), `/${path}.git`)}>{title}</a> : title}</h3>
        {entry.state && <StateBadge state={entry.state} due={dueTime(entry)} />}
      </header>
      <Deadline entry={entry} />
      {read.kind === "refused" ? (
        <p class="quiet">{`${read.why} ${read.next}`}</p>
      ) : (
        <>
          <Receipt entry={entry} />
          <Notes notes={entry.notes} />
          {advice && (
            <p class="notice warn">
              {advice}
              <code class="copy">{command}</code>
            </p>
          )}
          <CloneUrls path={path} />
          {entry.access === "write" && !submission && (
            <details open={urgent}>
              <summary>How to hand in your work</summary>
              <FirstPush path={path} author={author} />
            </details>
          )}
        </>
      )}
    </article>
  );
}

function Deadline({ entry }: { entry: UserRepo }) {
  const { now } = useVisit();
  const { closesAt, timezone } = entry;
  const due = dueTime(entry);
  if (!due) return <p class="quiet">No deadline.</p>;
  const left = due.getTime() - now.getTime();
  return (
    <p>
      Due <Time at={due} zone={timezone} /> ·{" "}
      <strong class="unbroken">{`${formatDuration(left)} ${left > 0 ? "left" : "ago"}`}</strong>
      {closesAt && (closesAt > due || closesAt < now) && (
        <span class="quiet">
          {closesAt < now ? " · Closed " : " · Takes late work until "}
          <Time at={closesAt} zone={timezone} />
        </span>
      )}
    </p>
  );
}

function Receipt({ entry: { path, submission, onTime, timezone } }: { entry: UserRepo }) {
  if (!submission && !onTime) return null;
  return (
    <p>
      {submission && (
        <>
          Received <CommitLink path={path} commit={submission.commit} /> from {visible(submission.pushedBy)} on{" "}
          <Time at={submission.pushedAt} zone={timezone} />.
        </>
      )}
      {onTime && [" At the deadline it was ", <CommitLink path={path} commit={onTime.commit} />, "."]}
    </p>
  );
}
