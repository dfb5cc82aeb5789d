/**
 * For staff, `course/task` leads to the task's source. But staff who ask about locks by that path nearly always mean
 * the students' repositories, so they are told which paths to choose from.
 */
import { decide } from "@coursegit/core/decision/decide";
import { type Facts, isSlot } from "@coursegit/core/facts";
import { fullName, standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import { accessFacts, type RepoName } from "../access/facts.queries.ts";
import { principalOf } from "../identity/principals.queries.ts";
import { ownersReposWithLocks } from "./file-locks.queries.ts";

const MAX_NAMED = 10;

/** Call it only for a caller who may read. `holderId` is the user to whom a manager of the task is giving a lock. */
export async function refuseShortPath(db: Db, target: RepoName, facts: Facts, holderId?: number): Promise<void> {
  const { place, name, repo } = facts;
  const source = fullName(facts);
  if (!("path" in target) || place?.slot.kind !== "source" || name === source || name === repo?.path) return;

  const owner = (place.task ?? place.course).mode === "group" ? "team" : "student";
  const next = [
    `Name one, as ${source.replace(/[^/]+$/, owner === "team" ? "TEAM" : "LOGIN")}.`,
    holderId === undefined ? await whereLocksAre(db, facts) : await whereHolderWorks(db, target, holderId),
    `The staff's own is ${source}.`,
  ];
  const why = `${standingName(place)} has a repository for each ${owner}, and each has its own locks.`;
  throwRefusal("invalid", why, next.filter(Boolean).join(" "));
}

async function whereLocksAre(db: Db, { principal, place }: Facts): Promise<string> {
  const ids = place ? await ownersReposWithLocks(db, place, MAX_NAMED + 1) : [];
  if (ids.length === 0) return "None of them has a lock.";
  const names: string[] = [];
  for (const id of ids.slice(0, MAX_NAMED)) {
    const facts = await accessFacts(db, principal, { id }, { deadlines: false });
    if (decide(facts, "read", new Date()).kind === "allowed") names.push(fullName(facts));
  }
  if (names.length === 0) return "";
  return `There are locks in ${names.sort().join(", ")}${ids.length > names.length ? " and others" : ""}.`;
}

async function whereHolderWorks(db: Db, target: RepoName, userId: number): Promise<string> {
  const holder = await principalOf(db, { kind: "password", userId });
  if (holder?.kind !== "user") return "";
  const facts = await accessFacts(db, holder, target, { deadlines: false });
  return facts.place?.owns && isSlot(facts.place.slot) ? `${holder.login} works in ${fullName(facts)}.` : "";
}
