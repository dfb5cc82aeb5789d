/** Mirrors whose copies fail or whose source is deleted, and rows of `mirrors` that are not valid. */
import { parseName } from "@coursegit/core/names";
import { printable } from "@coursegit/core/text";
import type { Db } from "@coursegit/db/connection";
import { addressOf } from "@coursegit/portal/mirrors/address";
import { copiesBehind, mirrorScopes } from "@coursegit/portal/mirrors/mirrors.queries";
import { isSourceDeleted } from "@coursegit/portal/mirrors/sources.queries";
import { type Finding, fault, warning } from "./check.ts";
import type { Installation } from "./installation.ts";

/** A shorter failure may be the other server's restart, so it is only a warning. */
const FAULT_AFTER_MILLISECONDS = 3_600_000;

export async function* checkMirrors({ db }: Installation): AsyncIterable<Finding> {
  for (const { mirror, state, count, since, error } of await copiesBehind(db)) {
    if (state !== "failing") continue;
    const report = since && Date.now() - +since > FAULT_AFTER_MILLISECONDS ? fault : warning;
    const name = printable(mirror);
    yield report(
      `The mirror ${name} fails to copy ${count} ${count === 1 ? "repository" : "repositories"}: ${error}`,
      `List them (coursegit mirrors repos ${name} --state failing). Once the cause is mended, run: coursegit mirrors retry ${name}`,
    );
  }
  for (const mirror of await mirrorScopes(db)) {
    if (addressOf(mirror).kind === "refused" || !(await isSourceDeleted(db, mirror))) continue;
    const name = printable(mirror.name);
    yield warning(
      `The mirror ${name} copies nothing, because its ${mirror.courseId === null ? "repository" : "course"} is deleted.`,
      `Restore that (see coursegit deleted list), or run: coursegit mirrors delete ${name}`,
    );
  }
}

/** Only IDs are shown, because a URL may hold a secret. */
export async function* checkMirrorRows(db: Db): AsyncIterable<Finding> {
  for (const mirror of await mirrorScopes(db)) {
    const address = addressOf(mirror);
    if (address.kind === "refused")
      yield warning(
        `A row of mirrors is not valid, so it copies nothing: id ${mirror.id}. ${address.why}`,
        address.next,
      );
    if (parseName(mirror.name) === null)
      yield warning(`mirrors.name is not valid, so the API cannot reach it: id ${mirror.id}.`, "Rename it.");
  }
}
