/** Describes errors that are faults of the server, as opposed to refusals. */

/** Unwraps drizzle's error to the driver's. The wrapper quotes the statement's values, which must stay out of logs. */
export function rootCause(error: unknown): unknown {
  return error instanceof Error && "params" in error && error.cause ? error.cause : error;
}

/** The error's message. It may hold control characters, so pass it through `printable` before showing it. */
export function faultText(error: unknown): string {
  const cause = rootCause(error);
  if (!(cause instanceof Error)) return String(cause);
  return cause.message || ((cause as NodeJS.ErrnoException).code ?? cause.name);
}
