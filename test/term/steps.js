// What can happen in a term. Each step acts on the real stack, tells the model, and returns a line that says what it
// did, or nothing if it cannot happen just now.
import assert from "node:assert/strict";
import { zipOf } from "../content/zips.js";
import { succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { listedOwners, mayPush, notePush, ownerFor, repoOf } from "./model.js";

const BRANCHES = ["main", "main", "main", "master", "dev", "test"];
const CLASS_DEADLINE = 24 * 60;
const EXTENDED_DEADLINE = 48 * 60;

export function stepsOf({ stack, ok, course, people, teacher, work, below, pick, newName }) {
  const C = () => `/courses/${course.name}`;
  const T = (task) => `${C()}/tasks/${task.name}`;
  const pathOf = (task, owner) => [course.name, task.name, owner?.name].filter(Boolean).join("/");
  const staff = (method, path, body) => ok(method, path, body, teacher.token);
  const withRepo = (task) => listedOwners(course, task).filter((owner) => task.repos.has(owner));
  /** Times between steps, to which a deadline can be moved back. */
  const moments = [];

  async function forcePush(person, path, branch) {
    const client = person.client(pick(["https", "ssh"]));
    const commit = await work.commit();
    const result = await client.git(["push", "-f", client.url(path), `HEAD:refs/heads/${branch}`], { cwd: work.dir });
    return { commit, result };
  }

  function leaveGroups(student) {
    for (const group of course.groups) group.members = group.members.filter((member) => member !== student);
  }

  async function push() {
    // Mostly by those who may, and sometimes by anyone.
    const task = pick(course.tasks);
    const student = (below(4) > 0 && pick(people.filter((one) => mayPush(course, task, one)))) || pick(people);
    const [branch, allowed] = [pick(BRANCHES), mayPush(course, task, student)];
    const { commit, result } = await forcePush(student, pathOf(task), branch);
    assert.equal(result.status === 0, allowed, `${student.name} pushed to ${task.name}: ${result.stderr}`);
    if (!allowed) return `${student.name} is refused in ${task.name}`;
    const repo = repoOf(task, ownerFor(course, task, student));
    notePush(repo, { branch, commit, byStudent: true });
    if (branch !== repo.head || repo.accepted) assert.doesNotMatch(result.stderr, /: on time/);
    return `${student.name} pushes ${commit.slice(0, 7)} to ${branch} of ${task.name}`;
  }

  async function upload() {
    const [task, student] = [pick(course.tasks), pick(people)];
    const zip = zipOf({ "answer.txt": newName("answer") });
    const { status, body } = await stack.api("POST", `/content/upload?path=${pathOf(task)}`, zip, student.token);
    assert.equal(status < 300, mayPush(course, task, student), JSON.stringify(body));
    if (status >= 300) return `${student.name}'s zip is refused in ${task.name}`;
    const repo = repoOf(task, ownerFor(course, task, student));
    notePush(repo, { branch: repo.head, commit: body.commit, byStudent: true });
    return `${student.name} uploads ${body.commit.slice(0, 7)} to ${task.name}`;
  }

  async function enrolOrDrop() {
    const student = pick(people);
    if (course.students.has(student) && course.students.size < people.length - 1) return;
    const drops = course.students.delete(student);
    if (drops) leaveGroups(student);
    else course.students.add(student);
    await staff(drops ? "DELETE" : "PUT", `${C()}/members/${student.name}`, drops ? undefined : {});
    return `${student.name} ${drops ? "drops" : "enrols"}`;
  }

  async function changeTeam() {
    const student = pick([...course.students]);
    const group = (below(4) > 0 && pick([...course.groups])) || { name: newName("team"), members: [] };
    const bySql = course.groups.has(group) && below(2) === 0;
    leaveGroups(student);
    group.members.push(student);
    course.groups.add(group);
    if (bySql) {
      await stack.sql(
        `BEGIN; DELETE FROM group_members WHERE user_id = ?;
         INSERT INTO group_members SELECT id, ? FROM course_groups WHERE name = ?; COMMIT`,
        [student.id, student.id, group.name],
      );
    } else await staff("PUT", `${C()}/groups/${group.name}`, { members: group.members.map(({ name }) => name) });
    return `${student.name} joins ${group.name}${bySql ? ", by SQL" : ""}`;
  }

  async function deleteGroup() {
    const group = pick([...course.groups]);
    if (course.groups.size < 3) return;
    course.groups.delete(group);
    await stack.sql("DELETE FROM course_groups WHERE name = ?", [group.name]);
    return `${group.name} is deleted`;
  }

  async function rename() {
    const [task, student, group] = [pick(course.tasks), pick(people), pick([...course.groups])];
    const [thing, route, kind] = pick([
      [student, `/users/${student.name}`, "user"],
      [group, `${C()}/groups/${group.name}`, "team"],
      [task, T(task), "task"],
      [course, C(), "course"],
    ]);
    const [from, to] = [thing.name, newName(kind)];
    await ok("POST", `${route}/rename`, { to });
    thing.name = to;
    return `${from} is renamed ${to}`;
  }

  async function extend() {
    const task = pick(course.tasks);
    const teams = task.inGroups ? [...task.teams.keys()].filter((team) => course.groups.has(team)) : [];
    const owner = pick([...course.students, ...teams]);
    const route = `${T(task)}/extensions/${owner.name}`;
    if (task.extended.delete(owner)) {
      await staff("DELETE", route);
      return `${owner.name} loses the extension in ${task.name}`;
    }
    task.extended.add(owner);
    await staff("PUT", route, { dueAt: minutesFromNow(EXTENDED_DEADLINE).toISOString() });
    return `${owner.name} gets an extension in ${task.name}`;
  }

  async function moveDeadline() {
    const task = pick(course.tasks);
    moments.push(Date.now() - 1);
    const isPast = task.due < Date.now();
    task.due =
      isPast && below(3) > 0 ? minutesFromNow(CLASS_DEADLINE).getTime() : pick([moments.at(-1), pick(moments)]);
    task.closes = below(3) === 0;
    const dueAt = new Date(task.due).toISOString();
    await staff("PUT", T(task), { dueAt, closesAt: task.closes ? dueAt : null });
    return `${task.name} ${task.closes ? "closes" : "is due"} at ${dueAt}`;
  }

  async function publish() {
    const task = pick(course.tasks);
    succeeded((await forcePush(teacher, `${pathOf(task)}/_source`, "main")).result);
    await staff("POST", `${T(task)}/publish`, {});
    task.hasStarter = true;
    return `${task.name} gets starter code`;
  }

  async function staffPush() {
    const task = pick(course.tasks);
    const [owner, branch] = [pick(listedOwners(course, task)), pick(["feedback", "main"])];
    if (!owner) return;
    const { commit, result } = await forcePush(teacher, pathOf(task, owner), branch);
    succeeded(result);
    const repo = repoOf(task, owner);
    notePush(repo, { branch, commit, byStudent: false });
    repo.byStaff = commit;
    return `the teacher pushes to ${branch} of ${pathOf(task, owner)}`;
  }

  async function accept() {
    const task = pick(course.tasks);
    const owner = pick(withRepo(task));
    if (!owner) return;
    const [repo, route] = [task.repos.get(owner), `${T(task)}/submissions/${owner.name}`];
    const commits = [repo.byStaff, ...repo.pushes.map(({ commit }) => commit)].filter(Boolean);
    repo.accepted = repo.accepted ? undefined : pick(commits);
    await (repo.accepted ? staff("PUT", route, { commit: repo.accepted, reason: "Agreed" }) : staff("DELETE", route));
    return `the teacher accepts ${repo.accepted?.slice(0, 7) ?? "nothing"} for ${pathOf(task, owner)}`;
  }

  async function chooseBranch() {
    const task = pick(course.tasks);
    const owner = pick(withRepo(task));
    if (!owner) return;
    const repo = Object.assign(task.repos.get(owner), { chosen: true });
    repo.head = pick([...repo.branches]);
    const { repoId } = await stack.submission({ api: T(task) }, owner.name);
    await staff("PUT", `/repos/${repoId}`, { defaultBranch: repo.head });
    return `the teacher sets ${repo.head} as the branch of ${pathOf(task, owner)}`;
  }

  return [
    ...Array(7).fill(push),
    ...Array(3).fill(changeTeam),
    ...[moveDeadline, moveDeadline, rename, upload, enrolOrDrop, extend, publish],
    ...[deleteGroup, staffPush, accept, chooseBranch],
  ];
}
