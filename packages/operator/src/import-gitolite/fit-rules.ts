/**
 * Makes one list of ref rules out of the steps of all who may write. A plain repository has no groups, so a rule is for
 * one user or for everyone. The steps that most writers share are for everyone, and the others' differences are theirs.
 */
import type { RefRule } from "@coursegit/core/decision/ref-action";
import { groupBy } from "@coursegit/core/group-by";
import { REF_CHANGES, type RefChange } from "@coursegit/core/refs";
import { EVERY_REF } from "./refex.ts";
import type { Rights, Step } from "./rights.ts";

export type NewRule = Omit<RefRule, "id">;

export interface Fitted {
  rules: NewRule[];
  /** Writers whose own rules did not fit, and who have only what everyone has. */
  reduced: Rights[];
  /** Writers whose own rules did not fit, and for whom everyone's rules would allow too much. */
  readOnly: Rights[];
}

/** Gitolite denies what no rule allows, and coursegit allows what no rule denies. */
const DENY_THE_REST: Step = {
  order: Number.MAX_SAFE_INTEGER,
  effect: "deny",
  pattern: EVERY_REF,
  changes: [...REF_CHANGES],
};

const keyOf = ({ order, effect, pattern, changes }: Step): string => `${order} ${effect} ${pattern} ${changes}`;

/** Writers with the same steps. */
interface Peers {
  writers: Rights[];
  steps: Step[];
  keys: Set<string>;
}

export function fitRules(writers: Rights[], room: number): Fitted {
  const all = [...groupBy(writers, ({ steps }) => steps.map(keyOf).join("\n")).values()]
    .map((same): Peers => {
      const steps = same[0]?.steps ?? [];
      return { writers: same, steps, keys: new Set(steps.map(keyOf)) };
    })
    .sort((a, b) => b.writers.length - a.writers.length);
  const commonest = all[0]?.steps;
  if (!commonest) return { rules: [], reduced: [], readOnly: [] };
  const sharedByAll = commonest.filter((step) => all.every(({ keys }) => keys.has(keyOf(step))));
  const loss = ({ reduced, readOnly }: Fitted): number => reduced.length + 2 * readOnly.length;
  const [best] = [commonest, sharedByAll, []]
    .map((shared) => fitAround(shared, all, room))
    .filter(({ rules }) => rules.length <= room)
    .sort((a, b) => loss(a) - loss(b) || a.rules.length - b.rules.length);
  return best ?? { rules: [], reduced: [], readOnly: writers };
}

function fitAround(shared: Step[], all: Peers[], room: number): Fitted {
  const sharedKeys = new Set(shared.map(keyOf));
  const forEveryone = reachable([...shared, DENY_THE_REST]);
  const needs = all.map(({ writers, steps, keys }) => {
    // A list that stands in front of all other rules, and decides everything for its user.
    const complete = reachable([...steps, DENY_THE_REST]).map((step) => ({ ...step, order: -2 }));
    const hasShared = [...sharedKeys].every((key) => keys.has(key));
    const extra = hasShared ? steps.filter((step) => !sharedKeys.has(keyOf(step))) : null;
    const own = extra && extra.length <= complete.length ? extra : complete;
    return { writers, own, onlyGains: extra?.every(({ effect }) => effect === "allow") ?? false };
  });

  const placed = forEveryone.map((step) => ({ step, userId: null as number | null }));
  const fitted: Fitted = { rules: [], reduced: [], readOnly: [] };
  for (const { writers, own, onlyGains } of needs.sort((a, b) => a.own.length - b.own.length)) {
    if (placed.length + own.length * writers.length > room)
      (onlyGains ? fitted.reduced : fitted.readOnly).push(...writers);
    else for (const { account } of writers) placed.push(...own.map((step) => ({ step, userId: account.id })));
  }
  placed.sort((a, b) => a.step.order - b.step.order);
  // What no rule denies is allowed anyway.
  while (placed.at(-1)?.step.effect === "allow") placed.pop();
  fitted.rules = placed.map(({ step: { effect, pattern, changes }, userId }) => ({
    effect,
    pattern,
    changes,
    userId,
    groupId: null,
    role: null,
  }));
  return fitted;
}

/** Leaves out the changes that an earlier step has decided for every ref. */
function reachable(steps: Step[]): Step[] {
  const decided = new Set<RefChange>();
  return steps.flatMap((step) => {
    const changes = step.changes.filter((change) => !decided.has(change));
    if (step.pattern === EVERY_REF) for (const change of changes) decided.add(change);
    return changes.length > 0 ? { ...step, changes } : [];
  });
}
