/**
 * Refuses a file with several people in one row, such as a team's sign-up form. Reading one person from each row would
 * drop the others, or mix them up.
 */
import { quoted } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import { cleanCell } from "./cells.ts";
import type { Layout } from "./layout.ts";
import type { ReadOptions, RosterField, SheetRow } from "./roster.ts";
import { fieldOf } from "./vocabulary.ts";

/** Several columns, by their index, whose headings name the same field. */
interface Repeated {
  field: RosterField;
  indexes: number[];
}

const PERSONAL: RosterField[] = ["login", "email", "name", "firstName", "lastName"];
/**
 * The words and digits that tell one person's column from the next, as in "Partner's e-mail" or "Name 2". A longer
 * number is not one of them: it is Canvas's ID of an assignment.
 */
const WHICH_PERSON = /\b(team ?)?(member|partner|mate|mitglied)(['’]s)?(?![a-z])|(?<!\d)\d(st|nd|rd|th)?(?!\d)/gi;

/** Leaves out the fields whose column the caller has named. */
export function repeatedColumns({ header }: Layout, { columns = {} }: ReadOptions): Repeated[] {
  const isNamed = (field: RosterField): boolean =>
    (columns[field] ?? (field.endsWith("Name") ? columns.name : undefined)) !== undefined;
  const alike = new Map<string, Repeated>();
  for (const [index, cell] of header.cells.entries()) {
    const heading = fieldOf(cell.replace(WHICH_PERSON, "").trim());
    if (!heading || !PERSONAL.includes(heading.field) || isNamed(heading.field)) continue;
    // The ranks from 500 up are loose matches: "Private e-mail" does not repeat "University e-mail".
    const key = heading.rank < 500 ? `${heading.field} ${heading.rank}` : cell.replace(WHICH_PERSON, "").trim();
    const repeated = alike.get(key) ?? { field: heading.field, indexes: [] };
    repeated.indexes.push(index);
    alike.set(key, repeated);
  }
  return [...alike.values()].filter(({ indexes }) => indexes.length > 1);
}

export function refuseSeveralPeople({ line, cells }: SheetRow, { header }: Layout, repeated: Repeated[]): void {
  const differing = repeated.filter(({ indexes }) => {
    // A value without a letter is not a person. It may be a mark, for an assignment called "Student 1".
    const values = indexes.map((index) => cleanCell(cells[index]).toLowerCase()).filter((text) => /\p{L}/u.test(text));
    return new Set(values).size > 1;
  });
  if (differing.length === 0) return;
  const named = differing.map(({ indexes }) => {
    const numbers = indexes.slice(0, 12).map((index) => index + 1);
    return `${quoted(header.cells[indexes[0] ?? 0] ?? "")} (columns ${numbers.join(", ")})`;
  });
  const options = new Set(differing.map(({ field }) => `${field}Column`));
  throwRefusal(
    "invalid",
    `Line ${line} seems to hold several people: the header repeats ${named.slice(0, 5).join(" and ")}.`,
    `Give each person a row, or import once for each of them, with the numbers of their columns in ${[...options].join(", ")} and, for a student number, numberColumn.`,
  );
}
