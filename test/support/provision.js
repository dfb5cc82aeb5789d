// Sample people and courses, written by SQL as a backend would. Every name gets a number, so tests never collide.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hashToken, newToken } from "@coursegit/core/secrets";
import { hashPassword } from "@coursegit/gate/identity/argon2";
import { gitClient } from "./git-client.js";
import { writeKeyPair } from "./key-files.js";
import { run, succeeded } from "./processes.js";

let serial = 0;
export const unique = (name) => `${name}${++serial}`;
export const minutesFromNow = (minutes) => new Date(Date.now() + minutes * 60_000);

const snakeCase = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key.replace(/[A-Z]/g, "_$&").toLowerCase(), value]));

export function provisioning(stack) {
  const insert = async (table, fields) => (await stack.sql(`INSERT INTO ${table} SET ?`, [snakeCase(fields)])).insertId;
  const update = (table, id, fields) => stack.sql(`UPDATE ${table} SET ? WHERE id = ?`, [snakeCase(fields), id]);

  async function keyPair(options = ["-t", "ed25519"]) {
    const keyFile = join(stack.scratch, unique("key"));
    succeeded(await run("ssh-keygen", ["-q", ...options, "-N", "", "-C", "laptop", "-f", keyFile]));
    return { keyFile, publicKey: readFileSync(`${keyFile}.pub`, "utf8").trim() };
  }

  /** With a key and a token, and a password if one is given. */
  async function user(name = "user", { password, ...fields } = {}) {
    const login = unique(name);
    const email = `${login}@uni.example`;
    const id = await insert("users", {
      login,
      email,
      passwordHash: password ? await hashPassword(password) : null,
      ...fields,
    });
    const keyFile = join(stack.scratch, unique("key"));
    const publicKey = writeKeyPair(keyFile, "laptop");
    await insert("ssh_keys", { userId: id, publicKey });
    async function addToken(limits = {}) {
      const token = newToken();
      await insert("tokens", { userId: id, hash: hashToken(token), ...limits });
      return token;
    }
    const token = await addToken();
    const via = (transport, secret = token) => gitClient(stack, transport, { name: login, secret, keyFile });
    return { id, login, email, password, token, keyFile, publicKey, addToken, via };
  }

  async function course({ students = [], assistants = [], instructors = [], ...fields } = {}) {
    const name = unique("course");
    const id = await insert("courses", { name, ...fields });
    const enrol = (person, role = "student", more = {}) =>
      insert("members", { courseId: id, userId: person.id, role, ...more });
    for (const [role, people] of Object.entries({
      student: students,
      assistant: assistants,
      instructor: instructors,
    })) {
      for (const person of people) await enrol(person, role);
    }
    return {
      id,
      name,
      path: name,
      enrol,
      async task(taskFields = {}) {
        const taskName = taskFields.name ?? unique("task");
        const taskId = await insert("tasks", { courseId: id, name: taskName, ...taskFields });
        const path = `${name}/${taskName}`;
        return {
          id: taskId,
          name: taskName,
          path,
          api: `/courses/${name}/tasks/${taskName}`,
          set: (changes) => update("tasks", taskId, changes),
        };
      },
      async group(groupName, people, task) {
        const groupId = await insert("course_groups", { courseId: id, taskId: task?.id ?? null, name: groupName });
        for (const person of people) await insert("group_members", { groupId, userId: person.id });
        return { id: groupId, name: groupName };
      },
    };
  }

  /** A plain repository. */
  async function repo({ readers = [], writers = [], ...fields } = {}) {
    const [id, path] = [unique("id"), `tools/${unique("repo")}`];
    await insert("repos", { id, path, ...fields });
    for (const person of readers) await insert("acl", { userId: person.id, repoId: id, access: "read" });
    for (const person of writers) await insert("acl", { userId: person.id, repoId: id, access: "write" });
    return { id, path, dir: join(stack.repoRoot, `${id}.git`) };
  }

  /** Two students and an instructor, in a course with one task. */
  async function classroom(taskFields = {}, courseFields = {}) {
    const [ann, bob, teacher] = await Promise.all([user("ann"), user("bob"), user("teacher")]);
    const made = await course({ students: [ann, bob], instructors: [teacher], ...courseFields });
    return { ann, bob, teacher, course: made, task: await made.task(taskFields) };
  }

  /** The ID and folder of a student's repository, once it has been used. */
  async function repoOf(task, person) {
    const [row] = await stack.sql(
      "SELECT CAST(id AS CHAR) AS id FROM repos WHERE task_id = ? AND kind = 'user' AND owner_id = ? AND live",
      [task.id, person.id],
    );
    return row && { id: row.id, dir: join(stack.repoRoot, `${row.id}.git`) };
  }

  return { insert, update, keyPair, user, course, repo, classroom, repoOf };
}
