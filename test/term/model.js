// Who is credited with which commit, worked out from submissions.md, deadlines.md and teams.md in docs/teachers alone.
// It shares no code with the product, and reads nothing from it. People, groups and teams are objects with a `name`.

export const newCourse = (name) => ({ name, students: new Set(), groups: new Set(), tasks: [] });

/** `repos` and `teams` are keyed by student or group. `extended` holds those whose deadline is too far off to come. */
export const newTask = (name, inGroups) => ({
  name,
  inGroups,
  due: Infinity,
  closes: false,
  hasStarter: false,
  extended: new Set(),
  repos: new Map(),
  teams: new Map(),
  fixed: false,
});

const same = (a = [], b = []) => a.length === b.length && a.every((one) => b.includes(one));

export function membersOf(task, owner) {
  return task.inGroups ? (task.teams.get(owner) ?? []) : [owner];
}

function dueFor(task, owner, members = membersOf(task, owner)) {
  return [owner, ...members].some((one) => task.extended.has(one)) ? Infinity : task.due;
}

const isClosed = (task, owner, members) => task.closes && Date.now() > dueFor(task, owner, members);

/** Call it after every change. */
export function updateTeams(course, task) {
  const memberNow = (group) => (course.groups.has(group) ? group.members : []);
  const reshuffled = [...task.repos.keys()].some((group) => !same(task.teams.get(group), memberNow(group)));
  task.fixed = task.repos.size > 0 && (Date.now() > task.due || (task.fixed && reshuffled));
  if (!task.fixed) {
    const owners = new Set([...course.groups, ...task.repos.keys()]);
    task.teams = new Map([...owners].map((group) => [group, [...memberNow(group)]]));
    return;
  }
  const placed = [...task.teams.values()].flat();
  for (const group of course.groups) {
    const newcomers = group.members.filter((one) => !placed.includes(one));
    const joined = [...membersOf(task, group), ...newcomers];
    if (newcomers.length > 0 && !task.repos.has(group) && !isClosed(task, group, joined)) task.teams.set(group, joined);
  }
}

/** Whose repository a student's short path leads to, if to any. */
export function ownerFor(course, task, student) {
  if (!course.students.has(student)) return undefined;
  return task.inGroups ? [...task.teams.keys()].find((team) => task.teams.get(team).includes(student)) : student;
}

export function mayPush(course, task, student) {
  const owner = ownerFor(course, task, student);
  return owner !== undefined && !isClosed(task, owner);
}

export function repoOf(task, owner) {
  const branches = new Set(task.hasStarter ? ["main"] : []);
  if (!task.repos.has(owner)) task.repos.set(owner, { head: "main", branches, pushes: [], chosen: false });
  return task.repos.get(owner);
}

export function notePush(repo, { branch, commit, byStudent }) {
  const rank = (name) => ({ main: 0, master: 1 })[name] ?? 2;
  const takesOver = !repo.branches.has(repo.head) || rank(branch) < rank(repo.head);
  if (byStudent && !repo.chosen && takesOver) repo.head = branch;
  repo.branches.add(branch);
  if (byStudent) repo.pushes.push({ branch, commit, at: Date.now(), onDefault: branch === repo.head });
}

function submissionAt(repo, time) {
  const counts = (push) => push.at <= time && (repo.chosen ? push.branch === repo.head : push.onDefault);
  return repo.accepted ?? repo.pushes.findLast(counts)?.commit ?? null;
}

export function creditOf(task, owner) {
  const repo = task.repos.get(owner) ?? { pushes: [] };
  const [atDeadline, latest] = [submissionAt(repo, dueFor(task, owner)), submissionAt(repo, Infinity)];
  const timing = atDeadline ? (latest === atDeadline ? "on-time" : "on-time-then-late") : latest ? "late" : "missing";
  const members = membersOf(task, owner).map(({ name }) => name);
  return { members: members.sort(), atDeadline, latest, state: repo.accepted ? "accepted" : timing };
}

/** Those whom staff must see: whoever owes work, and whoever has handed any in. */
export function listedOwners(course, task) {
  const owners = new Set([...(task.inGroups ? task.teams.keys() : course.students), ...task.repos.keys()]);
  const hasWork = (repo) => repo && (repo.pushes.length > 0 || repo.accepted);
  const owes = (owner) => membersOf(task, owner).some((member) => course.students.has(member));
  return [...owners].filter((owner) => owes(owner) || hasWork(task.repos.get(owner)));
}
