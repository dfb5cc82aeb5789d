/** The driver's error. Drizzle's wrapper quotes the statement's values, which must stay out of logs. */
export function rootCause(error: unknown): unknown {
  return error instanceof Error && "params" in error && error.cause ? error.cause : error;
}

/** What went wrong, in the error's own words. They may hold any character. */
export function faultText(error: unknown): string {
  const cause = rootCause(error);
  if (!(cause instanceof Error)) return String(cause);
  return cause.message || ((cause as NodeJS.ErrnoException).code ?? cause.name);
}
