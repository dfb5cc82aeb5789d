/** How a command ends when it cannot do its work. */

import { EXIT } from "@coursegit/core/command-failure";
import { faultText } from "@coursegit/core/fault";
import { Refused } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";

/** Prints the error without a stack trace, and returns the exit status for it. */
export function reportFailure(error: unknown): number {
  const lines = faultText(error).split("\n");
  console.error(`coursegit: ${lines.map((line) => printable(line, 2000)).join("\n")}`);
  // By name, because the gate's bundle has a UsageError class of its own. A YError is yargs's.
  if (error instanceof Error && ["UsageError", "YError"].includes(error.name)) return EXIT.usage;
  return error instanceof Refused ? EXIT.refused : EXIT.fault;
}
