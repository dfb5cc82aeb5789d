// A large class, written straight into the record: no real push is needed to list one.
import { createHash } from "node:crypto";

/** Of every ten students, seven are on time, two late and one missing. Every fiftieth has an extension. */
export async function crowd(stack, course, task, { size, dueAt, pushesEach = 5 }) {
  const numbers = Array.from({ length: size }, (_, index) => index);
  const login = (number) => `${course.name}-s${String(number).padStart(4, "0")}`;
  await stack.sql("INSERT IGNORE INTO users (login, name) VALUES ?", [
    numbers.map((n) => [login(n), `Student Číslo ${n}`]),
  ]);
  const people = await stack.sql("SELECT id, login FROM users WHERE login LIKE ? ORDER BY login", [
    `${course.name}-s%`,
  ]);
  const repoId = ({ id }) => `t${task.id}-u${id}`;
  const insert = (table, rows) => stack.sql(`INSERT IGNORE INTO ${table} VALUES ?`, [rows]);
  await insert(
    "members (course_id, user_id)",
    people.map(({ id }) => [course.id, id]),
  );
  await insert(
    "repos (id, course_id, task_id, kind, owner_id)",
    people.map((one) => [repoId(one), course.id, task.id, "user", one.id]),
  );
  await insert(
    "extensions (task_id, user_id, days)",
    people.filter((_, n) => n % 50 === 0).map(({ id }, n) => [task.id, id, 1 + (n % 5)]),
  );
  const pushes = people.flatMap((person, n) =>
    Array.from({ length: n % 10 === 9 ? 0 : pushesEach }, (_, step) => {
      const hash = createHash("sha1")
        .update(`${repoId(person)} ${step}`)
        .digest("hex");
      const left = pushesEach - step;
      const hours =
        left === 1 && n % 10 >= 7
          ? 3
          : -((left - Number.parseInt(hash.slice(0, 4), 16) / 65_537) ** 2) * (160 / pushesEach ** 2);
      const at = new Date(dueAt.getTime() + hours * 3_600_000);
      return [
        hash.slice(0, 32),
        repoId(person),
        course.id,
        task.id,
        person.id,
        person.login,
        "refs/heads/main",
        hash,
        at,
        1,
        1,
        "ssh",
        "",
        "",
        "",
        0,
      ];
    }),
  );
  const columns =
    "request_id, repo_id, course_id, task_id, user_id, login, ref, after_commit, pushed_at, by_student, on_default_branch, transport, credential, address, before_commit, rewound";
  await insert(`pushes (${columns})`, pushes);
  return people;
}
