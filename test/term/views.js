// Reads a task's credit from each place that shows it, in the form of the model's `creditOf`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";

const STATE_OF_LABEL = {
  "On time": "on-time",
  "On time, then late": "on-time-then-late",
  Late: "late",
  Accepted: "accepted",
  Missing: "missing",
};

const byOwner = (rows) => Object.fromEntries(rows.map(({ owner, ...credit }) => [owner, credit]));
const commitsIn = (html) => [...html.matchAll(/\?ref=([0-9a-f]{40})"/g)].map(([, commit]) => commit);
const stateIn = (html) => STATE_OF_LABEL[/class="badge[^"]*">([^<]*)</.exec(html)?.[1]];
const logins = (text) => text.split(/,? /).filter(Boolean);

export async function fromApi(ok, api) {
  const [latest, due] = [await ok("GET", `${api}/submissions`), await ok("GET", `${api}/submissions?at=due`)];
  const atDeadline = new Map(due.items.map(({ owner, commit }) => [owner, commit]));
  return byOwner(
    latest.items.map(({ owner, members, commit, state }) => {
      return { owner, members, atDeadline: atDeadline.get(owner) ?? null, latest: commit, state };
    }),
  );
}

export async function fromStaffPage(browser, path, inGroups) {
  const { html } = await browser.open(`/-/staff/${path}`);
  const rows = html.matchAll(
    /<th scope="row".*?<a [^>]*>(.*?)<\/a> <span class="quiet">(.*?)<\/span><\/th>(.*?)<\/tr>/gs,
  );
  return byOwner(
    [...rows].map(([, owner, beside, rest]) => {
      const [state, ...cells] = rest.split("</td>");
      const [atDeadline, latest] = cells.map((cell) => commitsIn(cell)[0] ?? null);
      return { owner, members: inGroups ? logins(beside) : [owner], atDeadline, latest, state: stateIn(state) };
    }),
  );
}

/** A card shows the commit at the deadline only where it is not the latest. */
export async function fromHomePage(browser, path) {
  const card = (await browser.open("/")).html.split("<article").find((html) => html.includes(`/${path}.git"`));
  assert.ok(card, `the home page has no card for ${path}`);
  const [state, [latest = null, earlier = null]] = [stateIn(card), commitsIn(card)];
  return { atDeadline: state === "late" ? null : (earlier ?? latest), latest, state };
}

/** Always into the same folder, as a teacher would. It also checks what each clone has checked out. */
export async function fromManifest(laptop, path, folder) {
  await laptop.must(`collect ${path} ${folder}`);
  const read = (...names) => readFileSync(join(laptop.home, folder, ...names), "utf8");
  const rows = parse(read("manifest.csv"), { columns: true, bom: true }).filter((row) => row.submission_state);
  // A spreadsheet would take some hashes for numbers, so those start with an apostrophe.
  const hash = (cell) => cell.replace(/^'/, "") || null;
  return byOwner(
    rows.map((row) => {
      const commit = hash(row.commit);
      if (commit) assert.equal(read(row.folder, ".git/HEAD").trim(), commit, `the clone of ${row.owner}`);
      const [atDeadline, latest] = [row.late === "yes" ? null : commit, hash(row.late_commit) ?? commit];
      return { owner: row.owner, members: logins(row.members), atDeadline, latest, state: row.submission_state };
    }),
  );
}
