/** How a command ends when it cannot do its work. */
import { faultText } from "@coursegit/core/fault";
import { Refused } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";

export const EXIT = { refused: 1, usage: 2, fault: 3, partial: 4, interrupted: 130 } as const;

/** The command line or the settings are wrong, and nothing was done. */
export class UsageError extends Error {}

/** Prints the error without a stack trace, and returns the exit status for it. */
export function reportFailure(error: unknown): number {
  const lines = faultText(error).split("\n");
  console.error(`coursegit: ${lines.map((line) => printable(line, 2000)).join("\n")}`);
  if (error instanceof UsageError || (error instanceof Error && error.name === "YError")) return EXIT.usage;
  return error instanceof Refused ? EXIT.refused : EXIT.fault;
}
