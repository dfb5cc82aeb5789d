import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import {
  ANN,
  hours,
  NOW,
  pushAction,
  question,
  repoAction,
  repoFacts,
  sampleFacts,
  scope,
} from "../../../../test/support/decision-facts.js";
import { check } from "../../../../test/support/properties.js";
import { ADMIN, ANONYMOUS, FULL_SCOPE } from "../facts.ts";
import { decide } from "./decide.ts";

const allowed = (facts, action, now = NOW) => decide(facts, action, now).kind === "allowed";
const by = (facts, changes) => ({ ...facts, principal: { ...ANN, ...changes } });
const holds = (...parts) => check(fc.property(...parts), 1000);
const shown = ({ kind, code, why, next }) => ({ kind, code, why, next });

test("the questions that these properties ask are often allowed, and often refused", () => {
  const yes = fc.sample(question, { seed: 1, numRuns: 500 }).filter(([facts, action]) => allowed(facts, action));
  assert.ok(yes.length > 75 && yes.length < 425, `${yes.length} of 500`);
});

test("a disabled user or an expired token gets nothing", () => {
  const lapse = fc.constantFrom({ disabled: true }, { expiresAt: NOW }, { expiresAt: hours(-1) });
  holds(question, lapse, ([facts, action], lapsed) => !allowed(by(facts, lapsed), action));
});

test("a token's scope never widens what its user may do, and lifting one limit never narrows it", () => {
  holds(question, scope, fc.constantFrom(...Object.keys(FULL_SCOPE)), ([facts, action], limits, key) => {
    if (!allowed(by(facts, { scope: limits }), action)) return;
    assert.ok(allowed(facts, action));
    assert.ok(allowed(by(facts, { scope: { ...limits, [key]: FULL_SCOPE[key] } }), action));
  });
});

test("a token for reading only reads, and one for elsewhere reaches only what is public", () => {
  const limit = fc.constantFrom({ access: "read" }, { courseId: 2 }, { taskId: 2 }, { repoId: "r2" });
  holds(repoFacts, repoAction, limit, (facts, action, limits) => {
    if (!allowed(by(facts, { scope: { ...FULL_SCOPE, ...limits } }), action)) return;
    assert.equal(action, "read");
    assert.ok(limits.access || facts.repo.public);
  });
});

test("a repository that is hidden gets the same answer as one that is missing", () => {
  const principal = fc.oneof(
    fc.constant(ANONYMOUS),
    scope.map((limits) => ({ ...ANN, scope: limits })),
  );
  holds(repoFacts, repoAction, principal, (facts, action, asker) => {
    const { place, repo } = facts;
    const classmate = asker.kind === "user" && place?.role === "student" && !place.owns;
    const others = classmate && ["user", "group", "source"].includes(place.slot.kind);
    const slot = ["no-group", "several-groups"].includes(place?.slot.kind) ? { kind: "nobody" } : place?.slot;
    const hidden = {
      ...facts,
      principal: asker,
      acl: null,
      place: others ? place : place && { ...place, role: null, slot },
      repo: repo && { ...repo, public: false },
    };
    assert.deepEqual(
      shown(decide(hidden, action, NOW)),
      shown(decide({ ...hidden, place: null, repo: null }, action, NOW)),
    );
    assert.ok(!allowed(hidden, action));
  });
});

test("a course that is hidden gets the same answer as one that is missing", () => {
  for (const need of ["view", "review", "change"]) {
    const ask = (standing) => decide({ principal: ANN, standing }, { on: "course", need }, NOW);
    assert.deepEqual(ask({ ...sampleFacts().place, role: null }), ask(null));
  }
});

test("without credentials only a public repository can be read, and every refusal asks for them", () => {
  holds(repoFacts, repoAction, (facts, action) => {
    fc.pre(facts.place?.role !== "student");
    const verdict = decide(
      { ...facts, principal: ANONYMOUS, acl: null, place: facts.place && { ...facts.place, role: null } },
      action,
      NOW,
    );
    assert.ok(verdict.kind === "allowed" ? action === "read" && facts.repo.public : verdict.code === "unauthenticated");
  });
});

test("a valid credential is never called wrong, and a refusal says what to do", () => {
  holds(question, scope, ([facts, action], limits) => {
    const verdict = decide(by(facts, { scope: limits }), action, NOW);
    if (verdict.kind === "allowed") return;
    assert.notEqual(verdict.code, "unauthenticated");
    // A command at the end has no full stop, which would be copied with it.
    assert.match(`${verdict.why}\n${verdict.next}`, /^.+\.\n(.+\.|.+: git .+[^.])$/);
    assert.doesNotMatch(verdict.why + verdict.next, /undefined|null|NaN/);
  });
});

test("no ref rule lets through a push that may not write, and whoever may write may read", () => {
  holds(repoFacts, pushAction, (facts, push) => {
    if (allowed(facts, push)) assert.ok(allowed(facts, "write"));
    if (allowed(facts, "write")) assert.ok(allowed(facts, "read"));
  });
});

test("an acl row only adds", () => {
  holds(repoFacts, repoAction, fc.constantFrom("read", "write"), (facts, action, acl) => {
    if (allowed({ ...facts, acl: null }, action)) assert.ok(allowed({ ...facts, acl }, action));
  });
});

test("students wait for the opening and stop at the close, to the millisecond, while staff do not", () => {
  const task = { opensAt: hours(-2), dueAt: hours(-1), closesAt: NOW };
  const moments = [new Date(+task.opensAt - 1), task.opensAt, NOW, new Date(+NOW + 1)];
  const may = (changes, action) => moments.map((now) => allowed(sampleFacts({ task, ...changes }), action, now));
  assert.deepEqual(may({}, "read"), [false, true, true, true]);
  assert.deepEqual(may({}, "write"), [false, true, true, false]);
  assert.deepEqual(may({ acl: "write" }, "write"), [false, true, true, false]);
  assert.deepEqual(may({ extensions: [{ dueAt: null, closesAt: null, days: 1 }] }, "write"), [false, true, true, true]);
  for (const staff of [{ place: { role: "instructor" } }, { principal: ADMIN }]) {
    assert.deepEqual(may(staff, "write"), [true, true, true, true]);
  }
});

test("a seal never allows more, and outside its course allows only what anyone may do", () => {
  const entry = fc.record({ courseId: fc.constantFrom(1, 2), issuerTeaches: fc.boolean() });
  holds(question, entry, ([facts, action], { courseId, issuerTeaches }) => {
    if (!allowed(by(facts, { seal: [{ courseId, issuerId: 9, name: "sealed", issuerTeaches }] }), action)) return;
    assert.ok(allowed(facts, action));
    const standing = facts.place ?? facts.standing;
    const inside = standing?.course.id === courseId && (issuerTeaches || [null, "student"].includes(standing.role));
    const ownAccount = action.on === "self" || action.on === "account";
    assert.ok(inside || ownAccount || (action === "read" && facts.repo.public));
  });
});
