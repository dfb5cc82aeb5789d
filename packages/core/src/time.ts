/** Time zones, and times and durations as people read them. */
import { plural } from "./text.ts";

const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(zone: string): Intl.DateTimeFormat {
  let format = formats.get(zone);
  if (!format) {
    // Each locale abbreviates only its own region's zones, and gives an offset for the rest.
    format = new Intl.DateTimeFormat(zone.startsWith("America/") ? "en-US" : "en-GB", {
      timeZone: zone,
      weekday: "short",
      day: "numeric",
      month: "short",
      year: "numeric",
      hour: "2-digit",
      minute: "2-digit",
      second: "2-digit",
      hourCycle: "h23",
      timeZoneName: "short",
    });
    formats.set(zone, format);
  }
  return format;
}

export function isTimeZone(zone: string): boolean {
  try {
    return /^[A-Za-z]/.test(zone) && Boolean(formatFor(zone));
  } catch {
    return false;
  }
}

/**
 * Refuses abbreviations that people mean differently. Node reads BST as Bangladesh, CST as Chicago, and EST as a place
 * without summer time.
 */
export function isClearTimeZone(zone: string): boolean {
  return isTimeZone(zone) && (zone.length > 3 || /^(UTC|GMT|[CEW]ET)$/i.test(zone));
}

/** A zone written by SQL may be misspelt. That must not stop a push, so UTC takes its place. */
export function zoneOrUtc(zone: string): string {
  return isTimeZone(zone) ? zone : "UTC";
}

/** `Fri 6 Mar 2026 at 23:59 CET`, with seconds where there are any. */
export function formatTime(time: Date, zone: string): string {
  const parts = formatFor(zoneOrUtc(zone)).formatToParts(time);
  const part = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  const clock = `${part.hour}:${part.minute}${part.second === "00" ? "" : `:${part.second}`}`;
  return `${part.weekday} ${part.day} ${part.month} ${part.year} at ${clock} ${part.timeZoneName}`;
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(1, Math.floor(Math.abs(milliseconds) / 1000));
  if (seconds < 120) return plural(seconds, "second");
  if (seconds < 2 * 3600) return plural(Math.floor(seconds / 60), "minute");
  if (seconds < 2 * 86_400) return plural(Math.floor(seconds / 3600), "hour");
  return plural(Math.floor(seconds / 86_400), "day");
}

/** `12 minutes ago` or `in 3 days`. */
export function formatDistance(time: Date, now: Date): string {
  const distance = time.getTime() - now.getTime();
  return distance > 0 ? `in ${formatDuration(distance)}` : `${formatDuration(distance)} ago`;
}
