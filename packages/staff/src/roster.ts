/** Imports a roster, and shows the server's report. */
import type { Query, Schemas } from "@coursegit/client/routes";
import { MAX_ROSTER_BYTES } from "@coursegit/core/roster-options";
import { plural } from "@coursegit/core/text";
import { withOptionNames } from "./command.ts";
import { readBytes } from "./files.ts";
import type { Invocation } from "./invocation.ts";
import { tableLines } from "./tables.ts";
import { note, progress } from "./terminal.ts";

type Report = Schemas["RosterReport"];
type RosterQuery = Query<"POST /courses/{course}/roster">;

function describe(cli: Invocation, report: Report): string[] {
  const { added, changed, removed, unchanged, newGroups, skipped, warnings, file } = report;
  // An older server sends neither of these.
  const { renamedGroups = [], teamsFixedIn = [] } = report;
  const people = Object.entries({ added, changed, removed }).flatMap(([change, rows]) =>
    rows.map((row) => ({ ...row, change })),
  );
  const columns = Object.entries(file.columns).map(([field, heading]) => `${field} from "${heading}"`);
  const remarks = [
    ...skipped.map(({ line, reason }) => `Skipped line ${line}: ${reason}`),
    ...warnings.map(({ line, message }) => `Warning${line === null ? "" : ` for line ${line}`}: ${message}`),
  ];
  const counts = `${added.length} added, ${changed.length} changed, ${unchanged} unchanged, ${removed.length} removed`;
  return [
    `Read ${columns.join(", ")}.`,
    ...tableLines(people, [
      "change",
      "line",
      "login",
      "name",
      "email",
      "role",
      "group",
      ...(file.columns.number ? (["number=studentNumber"] as const) : []),
    ]),
    ...(newGroups.length > 0 ? [`New groups: ${newGroups.join(", ")}`] : []),
    ...renamedGroups.map(({ from, to }) => `The group ${from} is renamed to ${to}, and keeps its work.`),
    ...teamsFixedIn.map((task) => `The task ${task} has fixed teams, which this does not change.`),
    ...remarks.map((remark) => withOptionNames(cli.command, remark)),
    `${counts}, ${plural(skipped.length, "row")} skipped.${report.dryRun ? " This was a dry run: nothing was changed." : ""}`,
  ];
}

export async function importRoster(cli: Invocation<RosterQuery & { course: string; file?: string }>): Promise<void> {
  const { course, file, ...query } = cli.values;
  const body = await readBytes(file, MAX_ROSTER_BYTES);
  const server = await cli.server();
  const send = (more?: RosterQuery): Promise<Report> => {
    progress("Importing the roster");
    return server.call("POST /courses/{course}/roster", { params: { course }, query: { ...query, ...more }, body });
  };
  if (query.remove && !query.dryRun) {
    const { removed, warnings } = await send({ dryRun: true });
    for (const line of tableLines(removed, ["notInTheFile=login", "name"])) note(line);
    if (removed.length > 0) {
      for (const { line, message } of warnings) if (line === null) note(withOptionNames(cli.command, message));
      await cli.confirm();
    }
  }
  const report = await send();
  cli.showLines(report, describe(cli, report));
}
