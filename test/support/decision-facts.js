// Facts for the decision: a plain sample to vary by hand, and arbitraries that cover all that the database can yield.
import { ACCESSES, FULL_SCOPE, MODES, ROLES } from "@coursegit/core/facts";
import { REF_CHANGES } from "@coursegit/core/refs";
import fc from "fast-check";

export const NOW = new Date("2026-03-06T12:00:00Z");
export const hours = (count) => new Date(NOW.getTime() + count * 3_600_000);
export const ANN = {
  kind: "user",
  id: 1,
  login: "ann",
  disabled: false,
  credential: { kind: "token", id: 1 },
  scope: FULL_SCOPE,
  seal: null,
  expiresAt: null,
};
const POLICY = {
  personalBranches: null,
  protectedPaths: null,
  maxFileBytes: null,
  maxPushBytes: null,
  maxRepoBytes: null,
};
const COURSE = { id: 1, name: "graphics", timezone: "Europe/Prague", mode: "individual", studentsWrite: false };
const TIMES = { opensAt: null, dueAt: null, closesAt: null };
const TASK = { id: 1, name: "task1", mode: "individual", studentsWrite: false, ...TIMES, starter: null };
const OWN = { kind: "user", id: 1, name: "ann" };
const REPO = { id: "r1", path: null, public: false, hasFileLocks: false, policy: POLICY };

/** Ann at her own repository, unless `changes` say otherwise. */
export function sampleFacts({ task, policy, place, ...changes } = {}) {
  const standing = { course: COURSE, task: { ...TASK, ...task, policy: { ...POLICY, ...policy } }, assigned: true };
  return {
    principal: ANN,
    name: "graphics/task1",
    place: { ...standing, role: "student", slot: OWN, owns: true, ...place },
    repo: REPO,
    acl: null,
    extensions: [],
    ...changes,
  };
}

export function refAction(ref, change, more = {}) {
  return { ref, change, defaultBranch: "refs/heads/main", rules: [], groupIds: [], content: {}, ...more };
}

const { constantFrom: oneOf, boolean } = fc;
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 3 });
const time = oneOf(null, null, hours(-30), hours(-1), NOW, hours(1));

export const scope = record({
  access: oneOf(...ACCESSES),
  courseId: oneOf(null, null, 1, 2),
  taskId: oneOf(null, null, 1, 2),
  repoId: oneOf(null, null, "r1", "r2"),
  reposOnly: boolean(),
});
const policy = record({ personalBranches: maybe(boolean()), maxPushBytes: oneOf(null, 10) }).map((set) => ({
  ...POLICY,
  ...set,
}));
const modes = { mode: oneOf(...MODES), studentsWrite: boolean() };
const standing = record({
  course: record(modes).map((set) => ({ ...COURSE, ...set })),
  task: maybe(
    record({ ...modes, opensAt: time, dueAt: time, closesAt: time, policy }).map((set) => ({ ...TASK, ...set })),
  ),
  role: oneOf(null, ...ROLES),
  assigned: boolean(),
});
const slot = oneOf(
  { slot: OWN, owns: true },
  { slot: { kind: "group", id: 1, name: "red" }, owns: true },
  ...[
    { kind: "user", id: 2, name: "bob" },
    { kind: "group", id: 2, name: "blue" },
    ...["source", "shared", "nobody", "no-group"].map((kind) => ({ kind })),
    { kind: "several-groups", names: ["red", "blue"] },
  ].map((other) => ({ slot: other, owns: false })),
);
const place = fc
  .tuple(standing, slot)
  .map(([where, which]) => ({ ...where, ...which }))
  // Only a student is ever looked up in groups by a short path.
  .filter(({ role, slot }) => role === "student" || !["no-group", "several-groups"].includes(slot.kind));

export const repoFacts = record({
  place: maybe(place),
  repo: maybe(record({ public: boolean(), policy }).map((set) => ({ ...REPO, ...set }))),
  acl: oneOf(null, null, ...ACCESSES),
  extensions: fc.array(record({ dueAt: time, closesAt: time, days: oneOf(null, 1) }), { maxLength: 2 }),
}).map((set) => ({ principal: ANN, name: "graphics/task1", ...set, acl: set.repo && set.acl }));

const rule = record({
  effect: oneOf("allow", "deny"),
  changes: fc.subarray([...REF_CHANGES], { minLength: 1 }),
  pattern: oneOf("*", "main", "refs/*", "personal/{login}/*"),
  userId: oneOf(null, 1, 2),
  groupId: oneOf(null, 1),
  role: oneOf(null, ...ROLES),
});
export const pushAction = fc
  .tuple(
    oneOf(...["heads/main", "heads/starter", "heads/personal/ann/x", "heads/personal/bob/x", "tags/v1", "kept/x"]),
    oneOf(...REF_CHANGES),
    record({ rules: fc.array(rule, { maxLength: 3 }), content: oneOf({}, { pushBytes: 20 }) }),
  )
  .map(([ref, change, more]) => refAction(`refs/${ref}`, change, more));
export const repoAction = fc.oneof({ arbitrary: oneOf("read", "write", "manage"), weight: 2 }, pushAction);

const managementAction = fc.oneof(
  oneOf({ on: "self" }, { on: "site" }),
  record({ on: oneOf("account"), login: oneOf("ann", "bob"), change: boolean() }),
  record({ on: oneOf("course"), need: oneOf("view", "review", "change") }),
);

/** `[facts, action]` of either kind, asked by Ann. */
export const question = fc.oneof(
  { arbitrary: fc.tuple(repoFacts, repoAction), weight: 3 },
  fc.tuple(record({ principal: fc.constant(ANN), standing: maybe(standing) }), managementAction),
);
