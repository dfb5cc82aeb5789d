import { MAX_ROSTER_BYTES } from "@coursegit/core/roster-options";
import { plural } from "@coursegit/core/text";
import { readBytes } from "./files.ts";
import type { Job } from "./job.ts";
import { inOptionWords } from "./run.ts";
import { type Row, table } from "./tables.ts";
import { note, progress } from "./terminal.ts";

type Report = Record<"added" | "changed" | "removed", Row[]> & {
  dryRun: boolean;
  unchanged: number;
  newGroups: string[];
  /** These two are missing where the server is older than this command. */
  renamedGroups?: { from: string; to: string }[];
  teamsFixedIn?: string[];
  skipped: { line: number; reason: string }[];
  warnings: { line: number | null; message: string }[];
  file: { columns: Record<string, string> };
};

const ROUTE = "/courses/{course}/roster";

function describe(job: Job, report: Report): string[] {
  const { added, changed, removed, unchanged, newGroups, skipped, warnings, file } = report;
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
    ...table(
      `change line login name email role group${file.columns.number ? " number=studentNumber" : ""}`,
      "UTC",
    )(people),
    ...(newGroups.length > 0 ? [`New groups: ${newGroups.join(", ")}`] : []),
    ...renamedGroups.map(({ from, to }) => `The group ${from} is renamed to ${to}, and keeps its work.`),
    ...teamsFixedIn.map((task) => `The task ${task} has fixed teams, which this does not change.`),
    ...remarks.map((remark) => inOptionWords(job.command, remark)),
    `${counts}, ${plural(skipped.length, "row")} skipped.${report.dryRun ? " This was a dry run: nothing was changed." : ""}`,
  ];
}

export async function importRoster(job: Job): Promise<void> {
  const body = await readBytes(job.take("file"), MAX_ROSTER_BYTES);
  const server = await job.server();
  const send = (more?: Row): Promise<Report> => {
    progress("Importing the roster");
    return server.call<Report>("POST", job.path(ROUTE), { query: { ...job.rest(ROUTE), ...more }, body });
  };
  if (job.values.remove && !job.values.dryRun) {
    const { removed, warnings } = await send({ dryRun: true });
    for (const line of table("notInTheFile=login name", "UTC")(removed)) note(line);
    if (removed.length > 0) {
      for (const { line, message } of warnings) if (line === null) note(inOptionWords(job.command, message));
      await job.confirm();
    }
  }
  const report = await send();
  await job.show(report, describe(job, report));
}
