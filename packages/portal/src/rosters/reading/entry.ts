/** Reads one row as a person, or says why it is skipped. */
import type { Role } from "@coursegit/core/facts";
import { checkEmail, checkName, checkText, MAX_TEXT, quoted } from "@coursegit/core/fields";
import { parseOwnerName } from "@coursegit/core/names";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { hashToken } from "@coursegit/core/secrets";
import { bareAddress, cleanCell, fullName, isGarbled, isRounded, mayBePlaceholder } from "./cells.ts";
import type { Layout } from "./layout.ts";
import type { RosterEntry, RosterField, SheetRow, SkippedRow } from "./roster.ts";
import { inAscii, isInactive, isListOfGroups, isNoGroup, isSummary, isTestStudent, roleOf } from "./vocabulary.ts";

export const ROLE_RANK: Record<Role, number> = { student: 0, assistant: 1, instructor: 2 };

/** Canvas gives its test student a hash for a login, in every language. Blackboard adds a suffix. */
const TEST_LOGIN = /^[0-9a-f]{40}$|_previewuser$/i;
const MAX_CLUES = 12;

type Values = Record<Exclude<RosterField, "firstName" | "lastName">, string>;

/** `staffHeading` is the heading above this row, such as "Teachers", if that part of the table lists staff. */
export function readEntry(written: SheetRow, layout: Layout, staffHeading?: string): RosterEntry | SkippedRow {
  const row = withoutHashMarks(written, layout);
  const values = valuesOf(row, layout);
  const skip = (reason: string, faulty = false): SkippedRow => {
    const cells = row.cells.slice(0, MAX_CLUES).map((text) => cleanCell(text.slice(0, 100)));
    const clues = [values.login, values.email, values.name, ...cells].filter((clue) => clue !== "");
    return { line: row.line, reason, clues, faulty };
  };
  const reason = whyNobody(row, layout, values) ?? whyNoStudent(layout, values, staffHeading);
  if (reason) return skip(reason);
  try {
    checkShape(row, layout);
    return toEntry(row.line, values, isListOfGroups(layout.header.cells[layout.columns.group ?? -1] ?? ""));
  } catch (error) {
    if (error instanceof Refused) return skip(error.message, true);
    throw error;
  }
}

/** Brightspace puts a # before each login and student number, and one at the end of each row. */
function withoutHashMarks(row: SheetRow, { header, columns }: Layout): SheetRow {
  const isBrightspace =
    header.cells.includes("OrgDefinedId") || row.cells.findLast((cell) => cell.trim())?.trim() === "#";
  if (!isBrightspace) return row;
  const marked = [0, columns.login, columns.number];
  const cells = row.cells.map((cell, index) => (marked.includes(index) ? cell.replace(/^\s*#(?!N\/A)/, "") : cell));
  return { ...row, cells };
}

function valuesOf({ cells }: SheetRow, { columns }: Layout): Values {
  // Cut a huge cell to save work. What remains is still over the limit, so it is refused and not stored cut.
  const cell = (field: RosterField) => cleanCell(cells[columns[field] ?? -1]).slice(0, 2 * MAX_TEXT + 1);
  const filled = (field: RosterField) => (mayBePlaceholder(cell(field)) ? "" : cell(field));
  // A script that takes a column for numbers writes 12345 as 12345.0.
  const whole = (text: string) => text.replace(/^(\d+)\.0$/, "$1");
  const addressConfirmsLogin = cell("email")
    .toLowerCase()
    .startsWith(`${cell("login").toLowerCase()}@`);
  return {
    login: whole(addressConfirmsLogin ? cell("login") : filled("login")),
    email: filled("email"),
    name: fullName(filled("name"), cell("firstName"), cell("lastName")),
    group: filled("group"),
    role: filled("role"),
    number: whole(filled("number")),
    status: filled("status"),
  };
}

/**
 * Why a row that seems to be staff is skipped, or null. Only a column of roles makes someone staff, because a wrong
 * guess would let a student read the others' work.
 */
function whyNoStudent({ header, columns }: Layout, { role, status }: Values, staffHeading?: string): string | null {
  if (role) return null;
  if (staffHeading) {
    return `It stands under ${quoted(staffHeading)}, so it is no student. Enrol staff with a column of roles, or set roleColumn to none.`;
  }
  if ((leastRole(status) ?? "student") === "student") return null;
  const column = quoted(header.cells[columns.status ?? -1] ?? "");
  return `The status ${quoted(status)} is that of staff. To enrol them as such, set roleColumn to ${column}.`;
}

function whyNobody({ line, cells }: SheetRow, { header, columns }: Layout, values: Values): string | null {
  const { login, email, name, role, status } = values;
  if (line < header.line) return "It is above the header.";
  const key = columns.login ?? columns.email ?? 0;
  if (header.cells[key] && header.cells[key] === cleanCell(cells[key])) return "It repeats the header.";
  if (login + email + name + values.number === "") return "It names nobody.";
  if (/^#(\s|$)/.test(cells[0] ?? "") && !email.includes("@")) return "It is a comment.";
  if (!email.includes("@") && isSummary(cells[0] ?? "")) return "It holds points or totals, not a person.";
  if (TEST_LOGIN.test(login) || (login + email === "" && isTestStudent(name))) {
    return "It is the platform's test student.";
  }
  if (status && isInactive(status))
    return `It is marked as not taking part (${quoted(status)}). To ignore that, set statusColumn to none.`;
  if (role && !leastRole(role)) {
    return `The role ${quoted(role)} is not student, assistant or instructor. Change it, or set roleColumn to none.`;
  }
  return null;
}

/** Moodle lists all of someone's roles in one cell. A person with several roles gets the lowest. */
function leastRole(cell: string): Role | null {
  const roles = cell.split(/[,;]/).flatMap((word) => roleOf(word) ?? []);
  return roles.sort((a, b) => ROLE_RANK[a] - ROLE_RANK[b])[0] ?? null;
}

/**
 * Refuses a row with too many cells, or with a value that runs into the next line. Its values would land in the wrong
 * fields.
 */
function checkShape({ cells }: SheetRow, { header, columns }: Layout): void {
  if (header.line > 0 && cells.slice(header.cells.length).some((cell) => cell.trim() !== "")) {
    throwRefusal(
      "invalid",
      "It has more cells than the header.",
      "Put quotes around a value that holds the separator.",
    );
  }
  const used = Object.values(columns).map((index) => cells[index]?.trim() ?? "");
  if (
    used.some((cell) =>
      /[,;\t|]/.test(
        cell
          .split(/[\r\n]/)
          .slice(1)
          .join(""),
      ),
    )
  ) {
    throwRefusal("invalid", "A value runs on into the next line.", "Look for a stray quote.");
  }
}

function toEntry(
  line: number,
  { login: typed, name, number, group, role, ...values }: Values,
  listsGroups: boolean,
): RosterEntry {
  const loginFrom = typed === "" || typed.includes("@") ? bareAddress(typed || values.email) : null;
  if (loginFrom === "") throwRefusal("invalid", "It has no login and no e-mail address.", "Fill in one of them.");
  if (isRounded(typed)) {
    throwRefusal("invalid", `A spreadsheet has rounded the login to ${quoted(typed)}.`, "Format the column as text.");
  }
  const email = bareAddress(values.email) || loginFrom;
  for (const address of new Set([email, loginFrom])) checkAddress(address);
  checkText("The name", name);
  const garbled = [name, group, values.email].find(isGarbled);
  if (garbled) {
    throwRefusal(
      "invalid",
      `${quoted(garbled)} was garbled by a wrong encoding.`,
      "Retype it, or export the file again.",
    );
  }
  return {
    line,
    login: loginFrom ? loginFromAddress(loginFrom) : checkName("login", typed.normalize("NFKC")),
    givesLogin: typed !== "",
    loginFrom,
    email,
    name: name || null,
    number: number || null,
    role: role ? leastRole(role) : null,
    group: group && !isNoGroup(group) ? group : null,
    inSeveralGroups: listsGroups && /[,;]/.test(group),
  };
}

/** An address may hold what a login cannot: `o'neil` gives `oneil`, and one in another script gives a code. */
function loginFromAddress(address: string): string {
  const start = address.split("@")[0] ?? "";
  const ascii = inAscii(start);
  const plain = /(?!\p{ASCII})\p{L}/u.test(ascii) ? "" : ascii.replace(/[^a-z0-9._+-]/g, "").replace(/^[-.+]+/, "");
  return parseOwnerName(start) ?? parseOwnerName(plain) ?? `user-${hashToken(address).slice(0, 8)}`;
}

function checkAddress(address: string | null): void {
  try {
    checkEmail(address);
  } catch {
    throwRefusal("invalid", `${quoted(address ?? "")} is not an e-mail address.`, "Give one like ann@uni.example.");
  }
}
