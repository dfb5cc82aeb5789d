// A seeded term against a real stack. After each step, all that shows who is credited must agree with the model.
import assert from "node:assert/strict";
import { calls } from "../api/calls.js";
import { laptop } from "../cli/laptop.js";
import { chance } from "../support/chance.js";
import { openStack } from "../support/stack.js";
import { signedIn } from "../web/visitor.js";
import { creditOf, listedOwners, newCourse, newTask, ownerFor, updateTeams } from "./model.js";
import { stepsOf } from "./steps.js";
import { fromApi, fromHomePage, fromManifest, fromStaffPage } from "./views.js";

const STUDENTS = 6;

/** Resolves to a line for each step. `say` gets each as it happens. */
export async function simulateTerm({ seed, steps, say = () => {} }) {
  const stack = await openStack();
  const story = [];
  try {
    const scene = await setUp(stack, seed);
    const kinds = stepsOf(scene);
    await compare(scene);
    // Like cards from a pack, so that a short run has every kind of step.
    for (let pack = []; story.length < steps; ) {
      if (pack.length === 0) pack = [...kinds];
      const [step] = pack.splice(scene.below(pack.length), 1);
      const line = await step();
      if (!line) continue;
      say(`${story.push(line)}. ${line}`);
      await compare(scene);
    }
    return story;
  } catch (error) {
    error.message = `With seed ${seed}, after:\n${story.join("\n")}\n\n${error.message}`;
    throw error;
  } finally {
    await stack.close();
  }
}

async function setUp(stack, seed) {
  const below = chance(seed, "term");
  const { ok } = calls(stack);
  let names = 0;
  const newName = (kind) => `${kind}-${++names}`;

  async function person(kind) {
    const { id, login, token, keyFile } = await stack.user(kind);
    const self = { id, name: login, token, browser: await signedIn(stack, { login, token }) };
    return Object.assign(self, { client: (via) => stack.client(via, { name: self.name, secret: token, keyFile }) });
  }
  const teacher = await person("teacher");
  const people = [];
  while (people.length < STUDENTS) people.push(await person("student"));

  const course = newCourse(newName("course"));
  const C = `/courses/${course.name}`;
  await ok("PUT", C, {});
  await ok("PUT", `${C}/members/${teacher.name}`, { role: "instructor" });
  // The last student is not enrolled yet, and the one before is in no group.
  for (const student of people.slice(0, -1)) {
    await ok("PUT", `${C}/members/${student.name}`, {});
    course.students.add(student);
  }
  for (const members of [people.slice(0, 2), people.slice(2, 4)]) {
    const group = { name: newName("team"), members };
    await ok("PUT", `${C}/groups/${group.name}`, { members: members.map(({ name }) => name) });
    course.groups.add(group);
  }
  for (const mode of ["individual", "group"]) {
    const task = { ...newTask(newName("task"), mode === "group"), folder: mode };
    await ok("PUT", `${C}/tasks/${task.name}`, { mode });
    course.tasks.push(task);
  }
  const work = await teacher.client("https").init("unused");
  const pick = (list) => list[below(list.length || 1)];
  return { stack, ok, course, people, teacher, work, below, pick, newName, desk: laptop(stack, teacher.token) };
}

async function compare({ ok, course, teacher, desk }) {
  for (const task of course.tasks) if (task.inGroups) updateTeams(course, task);
  const checkTask = async (task) => {
    const path = `${course.name}/${task.name}`;
    const expected = Object.fromEntries(listedOwners(course, task).map((owner) => [owner.name, creditOf(task, owner)]));
    const agree = (view, found, wanted = expected) => assert.deepEqual({ [view]: found }, { [view]: wanted });

    // The students come first, so that their own requests meet what a change by SQL has left.
    for (const student of course.students) {
      const owner = ownerFor(course, task, student);
      if (!owner) continue;
      const { members: _, ...own } = creditOf(task, owner);
      agree(`${path} on ${student.name}'s home page`, await fromHomePage(student.browser, path), own);
    }
    agree(`${path} in the API`, await fromApi(ok, `/courses/${course.name}/tasks/${task.name}`));
    agree(`${path} on the staff page`, await fromStaffPage(teacher.browser, path, task.inGroups));
    agree(`${path} in the manifest`, await fromManifest(desk, path, task.folder));
  };
  for (const task of course.tasks) await checkTask(task);
}
