/** Reads a time that a person typed. */
import { DateTime } from "luxon";
import { throwRefusal } from "./refusal.ts";
import { printable } from "./text.ts";
import { zoneOrUtc } from "./time.ts";

const TYPED = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d?):(\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-][01]\d:?[0-5]\d)?)?$/i;
const EXAMPLE = 'Write it like "2027-03-05 23:59", or with an offset like 2027-03-05T23:59+01:00.';

/** Without an offset the time is in `zone`, and a bare date is the end of that day. Throws `Refused` rather than guess. */
export function parseTypedTime(text: string, zone: string): Date {
  const shown = printable(text, 60);
  const [, date, hour, rest, offset] = TYPED.exec(text.trim().replace(/\s+/g, " ")) ?? [];
  if (!date) throwRefusal("invalid", `${shown} is not a time with the year first.`, EXAMPLE);
  const local = `${date}T${hour === undefined ? "00:00" : `${hour.padStart(2, "0")}:${rest}`}`;
  const time = DateTime.fromISO(local + (offset?.toUpperCase().replace("UTC", "Z") ?? ""), { zone: zoneOrUtc(zone) });
  if (!time.isValid) throwRefusal("invalid", `${shown} is impossible: there is no such day or hour.`, EXAMPLE);
  if (hour === undefined) return time.endOf("day").toJSDate();
  if (offset !== undefined) return time.toJSDate();

  if (time.toFormat("HH:mm") !== local.slice(11, 16) && hour !== "24") {
    throwRefusal("invalid", `${shown} does not exist in ${zone}: the clocks skip it.`, "Choose another time.");
  }
  const offsets = time.getPossibleOffsets().map((candidate) => candidate.toFormat("ZZ"));
  if (offsets.length > 1)
    throwRefusal(
      "invalid",
      `${shown} happens twice in ${zone}, as the clocks go back.`,
      `Add ${offsets.join(" or ")} to say which.`,
    );
  return time.toJSDate();
}
