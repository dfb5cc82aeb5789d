/** A roster's import in the API: its options, and the report. */
import { ROLES } from "@coursegit/core/facts";
import { z } from "@hono/zod-openapi";
import { flag, textOrNull } from "../frame/api/shapes.ts";

const column = (holds: string) =>
  z.string().max(255).optional().describe(`The column of ${holds}: its heading, its number from 1, or \`none\`.`);

export const importQuery = {
  dryRun: flag("Give the same report, and change nothing."),
  remove: flag("Take the students whom the file does not list out of the course. Their work stays."),
  role: z.enum(ROLES).optional().describe("The role of rows that give none. By default student."),
  task: z.string().optional().describe("Make the file's groups this task's own, not the course's."),
  encoding: z.string().max(40).optional().describe("For text without a byte-order mark, such as `windows-1250`."),
  headerLine: z.coerce
    .number()
    .int()
    .min(0)
    .optional()
    .openapi({ type: "integer", minimum: 0, description: "The header's line, or 0 if there is no header." }),
  loginColumn: column("logins"),
  emailColumn: column("e-mail addresses"),
  nameColumn: column("full names"),
  firstNameColumn: column("first names"),
  lastNameColumn: column("last names"),
  groupColumn: column("groups"),
  roleColumn: column("roles"),
  numberColumn: column("student numbers"),
  statusColumn: column("statuses, such as Dropped"),
};

const [line, login, role] = [z.number().int(), z.string(), z.enum(ROLES)];
const newValue = z.string().optional();

export const Report = z
  .object({
    dryRun: z.boolean(),
    added: z
      .array(
        z.object({
          line,
          login,
          name: textOrNull,
          email: textOrNull,
          role,
          group: textOrNull,
          studentNumber: newValue,
          newAccount: z.boolean(),
        }),
      )
      .describe("New members, with the name and address that the file gives."),
    changed: z
      .array(
        z.object({
          line,
          login,
          role: role.optional(),
          group: newValue,
          studentNumber: newValue,
          name: newValue,
          email: newValue,
        }),
      )
      .describe("People who were members already, with what is new."),
    unchanged: z.number().int(),
    removed: z.array(z.object({ login, name: textOrNull, email: textOrNull })),
    newGroups: z.array(z.string()),
    renamedGroups: z
      .array(z.object({ from: z.string(), to: z.string() }))
      .describe("Groups that the file has under a new name. Their work stays with them."),
    teamsFixedIn: z
      .array(z.string())
      .describe("Where the file moves or removes people: the tasks whose teams are fixed."),
    skipped: z.array(z.object({ line, reason: z.string() })).describe("All rows left out, but for empty ones."),
    warnings: z.array(z.object({ line: line.nullable(), message: z.string() })),
    file: z
      .object({
        format: z.enum(["text", "xlsx"]),
        encoding: textOrNull,
        separator: textOrNull,
        sheet: textOrNull,
        headerLine: line,
        columns: z.record(z.string(), z.string()),
      })
      .describe("How the file was read."),
  })
  .openapi("RosterReport");

/** How a file was understood. `columns` has the heading, or else the number, of each column that was used. */
export type FileDescription = z.output<typeof Report>["file"];

export type ImportQuery = z.output<z.ZodObject<typeof importQuery>>;
