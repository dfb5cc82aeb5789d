/** How a command ends when it cannot do its work. */
import { Refused } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";

export const EXIT = { refused: 1, usage: 2, fault: 3, partial: 4, interrupted: 130 } as const;

/** The command line or the settings are wrong, and nothing was done. */
export class UsageError extends Error {}

/** Prints the error without a stack trace, and returns the exit status for it. */
export function reportFailure(error: unknown): number {
  // Drizzle's wrapper quotes the statement and its values. The cause is what an operator needs.
  const cause = error instanceof Error && "params" in error ? error.cause : error;
  const message =
    cause instanceof Error ? cause.message || String((cause as NodeJS.ErrnoException).code) : String(cause);
  console.error(
    `coursegit: ${message
      .split("\n")
      .map((line) => printable(line, 2000))
      .join("\n")}`,
  );
  if (error instanceof UsageError || (error instanceof Error && error.name === "YError")) return EXIT.usage;
  return error instanceof Refused ? EXIT.refused : EXIT.fault;
}
