/** The start page: a student's tasks, a teacher's courses, and whatever else the user reaches. */
import { dueTime } from "@coursegit/core/deadlines";
import { MAX_PAGE } from "@coursegit/core/paging";
import { PasswordForm } from "../../accounts/pages/password.tsx";
import { SealNote } from "../../accounts/pages/seal.tsx";
import { FirstTokenForm } from "../../accounts/pages/tokens.tsx";
import { listCourses, type ShownCourse } from "../../courses/courses.ts";
import type { Author } from "../../frame/pages/cloning.tsx";
import { noticeOf, page } from "../../frame/pages/layout.tsx";
import { Due } from "../../frame/pages/parts.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href, requireSession, useVisit, type Visit } from "../../frame/pages/visit.ts";
import { canSignInAgain } from "../../sign-in/links.ts";
import { listTasks, type ShownTask } from "../../tasks/tasks.ts";
import { listUserRepos, whoAmI } from "../self.ts";
import { byUrgency, TaskCard, type UserRepo } from "./task-card.tsx";

const NOTICES = { password: "Your password is set. Use it here, and when git asks for one." };

export async function homePage(visit: Visit): Promise<Response> {
  const { services, caller } = visit;
  const { principal } = requireSession(visit);
  const all = { limit: MAX_PAGE };
  const author = await whoAmI(services, caller);
  const reposByPath = new Map((await listUserRepos(services, caller, all)).items.map((entry) => [entry.path, entry]));
  const sections = [];
  for (const course of (await listCourses(services, caller, all)).items) {
    const tasks = (await listTasks(services, caller, course.name, all)).items.flatMap((task) => {
      const entry = reposByPath.get(task.path);
      reposByPath.delete(task.path);
      return entry ? [{ task, entry }] : [];
    });
    tasks.sort((a, b) => byUrgency(a.entry, b.entry, visit.now));
    sections.push(<Course course={course} tasks={tasks} author={author} />);
  }
  const others = [...reposByPath.values()].filter(({ access }) => access !== null);
  return page(
    visit,
    { title: "Your courses", notice: noticeOf(visit, NOTICES) },
    <>
      <h1>Hello, {visible(author.name ?? principal.login)}</h1>
      {!(await canSignInAgain(services, principal)) && <GettingStarted />}
      <SealNote />
      {sections}
      {others.length > 0 && <Repositories entries={others} />}
      {sections.length + others.length === 0 && <p>You are in no course yet. Ask your instructor to enrol you.</p>}
    </>,
  );
}

function GettingStarted() {
  return (
    <section class="card attention">
      <h2>First, choose a password</h2>
      <p>Your link worked only once. You need a password to come back here, and to hand in work with git.</p>
      <PasswordForm first />
      <details>
        <summary>Or make a token instead</summary>
        <FirstTokenForm />
      </details>
    </section>
  );
}

function Course(props: { course: ShownCourse; tasks: { task: ShownTask; entry: UserRepo }[]; author: Author }) {
  const { course, tasks, author } = props;
  const visit = useVisit();
  const urgent = tasks.find(({ entry }) => entry.access === "write");
  return (
    <section>
      <header class="heading">
        <h2>{visible(course.title ?? course.name)}</h2>
        {course.role !== "student" && <a href={href(visit, `/-/staff/${course.name}`)}>The class at a glance</a>}
      </header>
      {tasks.length === 0 && <p class="quiet">There are no tasks yet.</p>}
      {course.role === "student"
        ? tasks.map((one) => <TaskCard {...one} author={author} urgent={one === urgent} />)
        : tasks.length > 0 && <ul class="card rows">{tasks.map(({ task }) => staffRow(visit, task))}</ul>}
    </section>
  );
}

function staffRow(visit: Visit, task: ShownTask) {
  const { path, title, name, mode, timezone } = task;
  return (
    <li>
      <div>
        <a href={href(visit, `/-/staff/${path}`)}>
          <strong>{visible(title ?? name)}</strong>
        </a>
        <div>
          <Due at={dueTime(task)} zone={timezone} />
        </div>
      </div>
      <a href={href(visit, `/${path}.git`)}>{mode === "shared" ? "Repository" : "Starter code"}</a>
    </li>
  );
}

function Repositories({ entries }: { entries: UserRepo[] }) {
  const visit = useVisit();
  return (
    <section>
      <h2>Repositories</h2>
      <ul class="card rows">
        {entries.map(({ path, access }) => (
          <li>
            <a href={href(visit, `/${path}.git`)}>{visible(path)}</a>
            <span class="quiet">{access === "write" ? "read and write" : "read"}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}
